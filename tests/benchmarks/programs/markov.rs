use std::cmp::Reverse;
use std::collections::HashMap;

struct Random(usize);
impl Random {
    fn choose<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        self.0 = self.0 * 16807 % 2147483647;
        &items[self.0 % items.len()]
    }
}

fn main() {
    let length: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut random = Random(2024);
    let syllables: Vec<&str> = "ka lo mi ren tu sha vé no".split(' ').collect();
    let vocabulary: Vec<String> =
        (0..300).map(|_| format!("{}{}", random.choose(&syllables), random.choose(&syllables))).collect();
    let mut text = String::new();
    for _ in 0..length {
        text.push_str(random.choose::<String>(&vocabulary));
        text.push(' ');
    }

    let mut followers: HashMap<String, Vec<&str>> = HashMap::new();
    let (mut first, mut second) = ("", "");
    for word in text.split_whitespace() {
        followers.entry(format!("{first} {second}")).or_default().push(word);
        (first, second) = (second, word);
    }

    let (mut counts, mut opening) = (HashMap::<&str, i64>::new(), Vec::new());
    (first, second) = ("", "");
    for i in 0..length {
        let Some(options) = followers.get(&format!("{first} {second}")) else {
            (first, second) = ("", "");
            continue;
        };
        let word = *random.choose(options);
        *counts.entry(word).or_default() += 1;
        if i < 8 {
            opening.push(word);
        }
        (first, second) = (second, word);
    }

    println!("{} states\n{}", followers.len(), opening.join(" "));
    let mut ranking: Vec<_> = counts.into_iter().collect();
    ranking.sort_by_key(|&(word, count)| (Reverse(count), word));
    for (word, count) in ranking.iter().take(5) {
        println!("{word} {count}");
    }
}
