use std::collections::HashMap;

#[derive(Default)]
struct Product {
    orders: u64,
    units: u64,
    revenue: f64,
}

fn main() {
    let mut products: HashMap<String, Product> = HashMap::new();
    let mut reader = csv::Reader::from_reader(std::io::stdin().lock());
    let mut row = csv::StringRecord::new();
    while reader.read_record(&mut row).unwrap() {
        let quantity: u64 = row[4].parse().unwrap();
        let price: f64 = row[5].parse().unwrap();
        let product = products.entry(row[3].to_owned()).or_default();
        product.orders += 1;
        product.units += quantity;
        product.revenue += price * quantity as f64;
    }
    let mut products: Vec<_> = products.into_iter().collect();
    products.sort_by(|one, other| one.0.cmp(&other.0));
    for (name, product) in products {
        println!("{name},{},{},{:.2}", product.orders, product.units, product.revenue);
    }
}
