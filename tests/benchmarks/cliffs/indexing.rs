fn babble(letters: &str, length: usize, mut seed: usize) -> Vec<char> {
    let letters: Vec<char> = letters.chars().collect();
    (0..length).map(|_| { seed = seed * 48271 % 2147483647; letters[seed % letters.len()] }).collect()
}

fn distance(from: &[char], to: &[char]) -> i64 {
    let mut costs: Vec<i64> = (0..=to.len() as i64).collect();
    for i in 0..from.len() {
        let (mut left, mut diagonal) = (i as i64 + 1, costs[0]);
        costs[0] = left;
        for j in 0..to.len() {
            if to[j] != from[i] { diagonal += 1; }
            let above = costs[j + 1];
            left = (left.min(above) + 1).min(diagonal);
            costs[j + 1] = left;
            diagonal = above;
        }
    }
    costs[to.len()]
}

fn main() {
    let length: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let (plain, accented) = (babble("abcde ", length, 1), babble("abcdéß ", length, 2));
    println!("{} {}", distance(&plain, &accented), distance(&accented, &plain));
}
