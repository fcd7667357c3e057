struct Random(i64);
impl Random {
    fn roll(&mut self, limit: i64) -> i64 {
        self.0 = self.0 * 16807 % 2147483647;
        self.0 % limit
    }
    fn line(&mut self) -> String {
        format!("line {}", self.roll(200))
    }
}

fn revise(random: &mut Random, lines: &[String]) -> Vec<String> {
    let mut revised: Vec<String> =
        lines.iter().map(|line| if random.roll(20) > 0 { line.clone() } else { random.line() }).collect();
    revised.drain(..7);
    revised.extend((0..7).map(|_| random.line()));
    revised
}

fn common_lengths(old: &[String], new: &[String]) -> Vec<Vec<i64>> {
    let mut rows = vec![vec![0; new.len() + 1]];
    for (i, line) in old.iter().enumerate() {
        let (above, mut row) = (&rows[i], vec![0]);
        for (j, other) in new.iter().enumerate() {
            row.push(if other == line { above[j] + 1 } else { row[j].max(above[j + 1]) });
        }
        rows.push(row);
    }
    rows
}

fn compare<'a>(old: &'a [String], new: &'a [String]) -> Vec<(char, &'a String)> {
    let lengths = common_lengths(old, new);
    let (mut i, mut j, mut edits) = (old.len(), new.len(), Vec::new());
    while i > 0 && j > 0 {
        if old[i - 1] == new[j - 1] {
            (i, j) = (i - 1, j - 1);
        } else if lengths[i][j - 1] < lengths[i - 1][j] {
            i -= 1;
            edits.push(('-', &old[i]));
        } else {
            j -= 1;
            edits.push(('+', &new[j]));
        }
    }
    edits.extend(old[..i].iter().rev().map(|line| ('-', line)));
    edits.extend(new[..j].iter().rev().map(|line| ('+', line)));
    edits
}

fn main() {
    let revisions: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut random = Random(31);
    let mut document: Vec<String> = (0..400).map(|_| random.line()).collect();
    let (mut added, mut removed) = (0, 0);
    for _ in 0..revisions {
        let draft = revise(&mut random, &document);
        for (mark, text) in compare(&document, &draft) {
            if mark == '+' {
                added += text.len()
            } else {
                removed += text.len()
            }
        }
        document = draft;
    }
    println!("{added} characters added, {removed} removed");
}
