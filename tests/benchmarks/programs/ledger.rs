use std::cmp::Reverse;
use std::collections::HashMap;

/// Money is in cents.
struct Account {
    balance: i64,
    entries: i64,
}
struct Bank(HashMap<String, Account>);
impl Bank {
    fn post(&mut self, name: &str, amount: i64) {
        let account = self.0.get_mut(name).unwrap();
        account.balance += amount;
        account.entries += 1;
    }
    fn transfer(&mut self, from: &str, to: &str, amount: i64) -> Result<i64, String> {
        let fee = ((amount * 15 + 500) / 1000).max(25);
        if self.0[from].balance < amount + fee {
            return Err(format!("{from} lacks the funds"));
        }
        self.post(from, -amount - fee);
        self.post(to, amount);
        Ok(fee)
    }
}

fn money(cents: i64) -> String {
    format!("{}.{:02}", cents / 100, cents % 100)
}

fn main() {
    let count: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut seed = 5i64;
    let mut roll = |limit: i64| {
        seed = seed * 48271 % 2147483647;
        seed % limit
    };
    let mut names: Vec<String> = (1000..1500).map(|i| format!("AC-{i}")).collect();
    let mut bank = Bank(names.iter().map(|name| (name.clone(), Account { balance: 100000, entries: 0 })).collect());
    let (mut fees, mut refused) = (0, 0);
    for n in 0..count {
        let customer = &names[roll(500) as usize];
        let sum = roll(50000);
        if roll(100) < 3 {
            bank.post(customer, sum);
        } else {
            match bank.transfer(customer, &names[roll(500) as usize], sum) {
                Ok(fee) => fees += fee,
                Err(_) => refused += 1,
            }
        }
        if n % 20000 == 19999 {
            for name in &names {
                bank.post(name, (bank.0[name].balance * 25 + 5000) / 10000);
            }
        }
    }
    println!("fees {}, refused {refused}", money(fees));
    names.sort_by_key(|name| Reverse(bank.0[name].balance));
    for name in &names[..3] {
        println!("{name}{:>12} in {} entries", money(bank.0[name].balance), bank.0[name].entries);
    }
}
