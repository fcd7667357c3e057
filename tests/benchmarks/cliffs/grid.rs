fn main() {
    let towns: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut distance: Vec<Vec<i64>> =
        (0..towns).map(|from| (0..towns).map(|to| ((from * to + from + 7) % 1009 + 1) as i64).collect()).collect();
    for via in 0..towns {
        for from in 0..towns {
            for to in 0..towns {
                let detour = distance[from][via] + distance[via][to];
                if detour < distance[from][to] { distance[from][to] = detour; }
            }
        }
    }
    println!("{}", distance.iter().flatten().sum::<i64>());
}
