const SIDE: i64 = 120;
const STEPS: [(i64, i64); 4] = [(0, 1), (1, 0), (0, -1), (-1, 0)];

fn dig(seed: &mut i64) -> Vec<String> {
    let mut tile = || {
        *seed = *seed * 16807 % 2147483647;
        if *seed % 100 < 28 {
            '#'
        } else {
            '.'
        }
    };
    (0..SIDE).map(|_| (0..SIDE).map(|_| tile()).collect()).collect()
}

fn is_open(cave: &[String], x: i64, y: i64) -> bool {
    (0..SIDE).contains(&x) && (0..SIDE).contains(&y) && cave[y as usize].as_bytes()[x as usize] == b'.'
}

fn explore(cave: &[String], start_x: i64, start_y: i64) -> (usize, i64) {
    let mut distances = vec![vec![-1; SIDE as usize]; SIDE as usize];
    distances[start_y as usize][start_x as usize] = 0;
    let (mut queue, mut head, mut farthest) = (vec![(start_x, start_y)], 0, 0);
    while let Some(&(x, y)) = queue.get(head) {
        farthest = distances[y as usize][x as usize];
        for (dx, dy) in STEPS {
            let (x, y) = (x + dx, y + dy);
            if is_open(cave, x, y) && distances[y as usize][x as usize] < 0 {
                distances[y as usize][x as usize] = farthest + 1;
                queue.push((x, y));
            }
        }
        head += 1;
    }
    (head, farthest)
}

fn main() {
    let caves: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let (mut seed, mut reached, mut longest) = (99, 0, 0);
    for _ in 0..caves {
        let (places, distance) = explore(&dig(&mut seed), 60, 60);
        reached += places;
        longest = longest.max(distance);
    }
    println!("{reached} places, longest path {longest}");
}
