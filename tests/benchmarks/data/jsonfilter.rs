use std::io::{BufWriter, Write};

use serde_json::{json, Value};

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let accounts: Vec<Value> = serde_json::from_str(&text).unwrap();
    let mut output = BufWriter::new(std::io::stdout().lock());
    for account in &accounts {
        let is_paid = || account["tags"].as_array().unwrap().iter().any(|tag| tag == "paid");
        if account["active"] == true && account["balance"].as_f64().unwrap() > 5000.0 && is_paid() {
            let summary = json!({"city": account["address"]["city"], "id": account["id"], "tags": account["tags"]});
            writeln!(output, "{summary}").unwrap();
        }
    }
    output.flush().unwrap();
    std::process::exit(0);
}
