fn main() {
    let steps: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut heat = vec![0.0; 1000];
    (heat[0], heat[999]) = (99.5, 20.25);
    let rate = 0.1f64.sqrt();
    for _ in 0..steps {
        let mut before = heat[0];
        for i in 1..999 {
            let here = heat[i];
            heat[i] = (heat[i + 1] + before - here - here) * rate + here;
            before = here;
        }
    }
    println!("{}", (heat.iter().sum::<f64>() * 1000.0).floor());
}
