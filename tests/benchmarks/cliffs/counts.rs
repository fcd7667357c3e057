use std::collections::HashMap;
use std::io::BufRead;

fn main() {
    let mut counts: HashMap<String, i64> = HashMap::new();
    for line in std::io::stdin().lock().lines() {
        for word in line.unwrap().split_whitespace() {
            match counts.get_mut(word) {
                Some(count) => *count += 1,
                None => { counts.insert(word.to_owned(), 1); }
            }
        }
    }
    let (commonest, most) = counts.iter().min_by_key(|(word, count)| (-**count, *word)).unwrap();
    println!("{} {commonest} {most}", counts.len());
}
