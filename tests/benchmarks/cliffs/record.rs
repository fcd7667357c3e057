struct Ball {
    x: i64,
    y: i64,
    dx: i64,
    dy: i64,
    bounces: i64,
}

fn advance(place: &mut i64, speed: &mut i64, bounces: &mut i64) {
    *place += *speed;
    if !(0..=1000).contains(place) {
        *speed = -*speed;
        *bounces += 1;
    }
}

fn main() {
    let steps: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let (mut ball, mut sum) = (Ball { x: 1, y: 2, dx: 7, dy: 11, bounces: 0 }, 0);
    for _ in 0..steps {
        advance(&mut ball.x, &mut ball.dx, &mut ball.bounces);
        advance(&mut ball.y, &mut ball.dy, &mut ball.bounces);
        sum += ball.x * ball.y;
    }
    println!("{sum} {}", ball.bounces);
}
