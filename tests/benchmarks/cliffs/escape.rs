fn escape_time(cx: f64, cy: f64) -> i64 {
    let (mut x, mut y, mut steps) = (0.0, 0.0, 0);
    loop {
        let (xx, yy) = (x * x, y * y);
        (x, y) = (xx - yy + cx, 2.0 * x * y + cy);
        steps += 1;
        if xx + yy >= 4.0 || steps >= 100 {
            return steps;
        }
    }
}

fn main() {
    let side: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let (width, mut total) = (side as f64, 0);
    for row in 0..side {
        for column in 0..side {
            total += escape_time(2.5 * column as f64 / width - 2.01, 2.4 * row as f64 / width - 1.21);
        }
    }
    println!("{:.2}", total as f64 / width / width);
}
