use std::hint::black_box;

extern "C" {
    fn toupper(code: i32) -> i32;
    fn fdim(x: f64, y: f64) -> f64;
}

fn main() {
    let size: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    // LLVM knows these functions by name, and must not work the calls out.
    let (count, limit) = black_box((128, 100.0));
    let (mut codes, mut excess) = (0i64, 0.0);
    for _ in 0..size {
        for code in 0..count {
            codes += i64::from(unsafe { toupper(code) });
            excess += unsafe { fdim(code.into(), limit) };
        }
    }
    println!("{codes} {excess}");
}
