#[derive(Clone, Copy)]
struct Vector {
    x: f64,
    y: f64,
    z: f64,
}
const ORIGIN: Vector = Vector { x: 0.0, y: 0.0, z: 0.0 };
impl Vector {
    fn along(self, b: Self, factor: f64) -> Self {
        Self { x: self.x + b.x * factor, y: self.y + b.y * factor, z: self.z + b.z * factor }
    }
    fn dot(self, b: Self) -> f64 {
        self.x * b.x + self.y * b.y + self.z * b.z
    }
    fn unit(self) -> Self {
        ORIGIN.along(self, 1.0 / self.dot(self).sqrt())
    }
}

struct Sphere {
    centre: Vector,
    radius: f64,
    shade: f64,
    mirror: f64,
}
struct Scene {
    spheres: Vec<Sphere>,
    light: Vector,
}
impl Scene {
    fn intersect(&self, from: Vector, direction: Vector) -> (Option<&Sphere>, f64) {
        let (mut nearest, mut distance) = (None, 1e6);
        for sphere in &self.spheres {
            let offset = sphere.centre.along(from, -1.0);
            let middle = offset.dot(direction);
            let gap = sphere.radius * sphere.radius + middle * middle - offset.dot(offset);
            if gap > 0.0 {
                let entry = middle - gap.sqrt();
                if entry > 0.001 && entry < distance {
                    (nearest, distance) = (Some(sphere), entry);
                }
            }
        }
        (nearest, distance)
    }

    fn trace(&self, from: Vector, direction: Vector, depth: u32) -> f64 {
        let (Some(sphere), distance) = self.intersect(from, direction) else { return 0.25 };
        let point = from.along(direction, distance);
        let normal = point.along(sphere.centre, -1.0).unit();
        let mut brightness = 0.1;
        let facing = normal.dot(self.light);
        if facing > 0.0 && self.intersect(point, self.light).0.is_none() {
            brightness += facing;
        }
        brightness *= sphere.shade;
        if sphere.mirror != 0.0 && depth > 0 {
            let bounced = direction.along(normal, direction.dot(normal) * -2.0);
            brightness += self.trace(point, bounced, depth - 1) * sphere.mirror;
        }
        brightness
    }
}

fn main() {
    let side: u32 = std::env::args().nth(1).unwrap().parse().unwrap();
    let sphere = |x, y, z, radius, shade, mirror| Sphere { centre: Vector { x, y, z }, radius, shade, mirror };
    let spheres = vec![
        sphere(0.0, -101.0, 5.0, 100.0, 0.83, 0.2),
        sphere(0.0, 0.1, 5.0, 1.03, 0.91, 0.5),
        sphere(-1.9, -0.3, 4.2, 0.71, 0.67, 0.0),
        sphere(1.7, -0.4, 3.9, 0.57, 0.43, 0.7),
    ];
    let scene = Scene { spheres, light: Vector { x: -0.6, y: 0.9, z: -0.4 }.unit() };
    let mut total = 0;
    for row in 0..side {
        for column in 0..side {
            let (x, y) = (column as f64 / side as f64 - 0.5, 0.5 - row as f64 / side as f64);
            total += (scene.trace(ORIGIN, Vector { x, y, z: 1.0 }.unit(), 3) * 255.0) as i64;
        }
    }
    println!("brightness {total}");
}
