struct Random(i64);
impl Random {
    fn roll(&mut self, limit: i64) -> i64 {
        self.0 = self.0 * 16807 % 2147483647;
        self.0 % limit
    }
}

fn invent(random: &mut Random, depth: u32) -> String {
    if random.roll(5) == 0 || depth == 0 {
        return random.roll(1000).to_string();
    }
    let first = invent(random, depth - 1);
    let sign = ['+', '-', '*'][random.roll(3) as usize];
    format!("({first} {sign} {})", invent(random, depth - 1))
}

#[derive(Clone, Copy, PartialEq, Debug)]
enum Token {
    Number(i64),
    Sign(char),
    End,
}

fn tokenize(text: &str) -> Vec<Token> {
    let (mut tokens, mut digits) = (Vec::new(), String::new());
    for character in text.chars().chain([' ']) {
        if character.is_ascii_digit() {
            digits.push(character);
            continue;
        }
        if !digits.is_empty() {
            tokens.push(Token::Number(digits.parse().unwrap()));
            digits.clear();
        }
        if character != ' ' {
            tokens.push(Token::Sign(character));
        }
    }
    tokens.push(Token::End);
    tokens
}

enum Node {
    Number(i64),
    Binary(char, Box<Node>, Box<Node>),
}
struct Parser {
    tokens: Vec<Token>,
    at: usize,
}
impl Parser {
    fn expect(&mut self, wanted: Token) -> Result<(), String> {
        self.at += 1;
        if self.tokens[self.at - 1] == wanted {
            Ok(())
        } else {
            Err(format!("expected {wanted:?}"))
        }
    }
    fn factor(&mut self) -> Result<Node, String> {
        if let Token::Number(value) = self.tokens[self.at] {
            self.at += 1;
            return Ok(Node::Number(value));
        }
        self.expect(Token::Sign('('))?;
        let tree = self.sum()?;
        self.expect(Token::Sign(')'))?;
        Ok(tree)
    }
    fn product(&mut self) -> Result<Node, String> {
        let mut tree = self.factor()?;
        while self.tokens[self.at] == Token::Sign('*') {
            self.at += 1;
            tree = Node::Binary('*', Box::new(tree), Box::new(self.factor()?));
        }
        Ok(tree)
    }
    fn sum(&mut self) -> Result<Node, String> {
        let mut tree = self.product()?;
        while let Token::Sign(sign @ ('+' | '-')) = self.tokens[self.at] {
            self.at += 1;
            tree = Node::Binary(sign, Box::new(tree), Box::new(self.product()?));
        }
        Ok(tree)
    }
}

fn parse(tokens: Vec<Token>) -> Result<Node, String> {
    let mut parser = Parser { tokens, at: 0 };
    let tree = parser.sum()?;
    parser.expect(Token::End)?;
    Ok(tree)
}

fn evaluate(node: &Node) -> i64 {
    match node {
        Node::Number(value) => *value,
        Node::Binary('+', a, b) => (evaluate(a) + evaluate(b)) % 1000003,
        Node::Binary('-', a, b) => (evaluate(a) - evaluate(b)) % 1000003,
        Node::Binary(_, a, b) => evaluate(a) * evaluate(b) % 1000003,
    }
}

fn main() {
    let count: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let (mut random, mut total, mut rejected) = (Random(11), 0, 0);
    for n in 0..count {
        let mut formula = format!("{} * 3 - {}", invent(&mut random, 4), invent(&mut random, 3));
        if n % 50 == 0 {
            formula += " +";
        }
        match parse(tokenize(&formula)) {
            Ok(tree) => total += evaluate(&tree),
            Err(_) => rejected += 1,
        }
    }
    println!("total {total}, rejected {rejected}");
}
