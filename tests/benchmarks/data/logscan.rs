use std::collections::HashMap;

fn main() {
    let pattern = regex::Regex::new(r#""(GET|POST) /([a-z]+)\S* HTTP/1\.1" (\d{3}) (\d+)"#).unwrap();
    let mut totals: HashMap<String, (u64, u64)> = HashMap::new();
    for line in std::io::stdin().lines() {
        let line = line.unwrap();
        let Some(found) = pattern.captures(&line) else { continue };
        let (count, size) = totals.entry(format!("{} {} {}", &found[1], &found[2], &found[3])).or_default();
        *count += 1;
        *size += found[4].parse::<u64>().unwrap();
    }
    let mut totals: Vec<_> = totals.into_iter().collect();
    totals.sort();
    for (name, (count, size)) in totals {
        println!("{name} {count} {size}");
    }
}
