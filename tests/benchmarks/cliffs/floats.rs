fn main() {
    let size: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let (mut inside, mut passes) = (0i64, 0i64);
    for row in 0..size {
        let ci = row as f64 * 2.0 / size as f64 - 1.0;
        for column in 0..size {
            let cr = column as f64 * 3.0 / size as f64 - 2.0;
            let (mut zr, mut zi, mut n) = (0.0, 0.0, 0);
            loop {
                let (rr, ii) = (zr * zr, zi * zi);
                zi = zi * zr * 2.0 + ci;
                zr = rr - ii + cr;
                n += 1;
                if n >= 200 || rr + ii >= 4.0 { break; }
            }
            passes += n;
            if n == 200 { inside += 1; }
        }
    }
    println!("{inside} {passes}");
}
