use std::collections::HashMap;
use std::iter::Peekable;

const SOURCE: &str = "( define limit 12 )
 ( define fib ( lambda ( n ) ( if ( < n 2 ) n ( + ( fib ( - n 1 ) ) ( fib ( - n 2 ) ) ) ) ) )
 ( define gcd ( lambda ( a b ) ( if ( < b 1 ) a ( gcd b ( % a b ) ) ) ) )
 ( define sum ( lambda ( n k ) ( if ( < n 1 ) 0 ( + ( gcd ( * n 91 ) k ) ( sum ( - n 1 ) k ) ) ) ) )
 ( + ( fib limit ) ( sum 40 round ) )";

enum Form {
    Number(i64),
    Symbol(&'static str),
    List(Vec<Form>),
}
impl Form {
    fn name(&self) -> &'static str {
        let Form::Symbol(name) = self else { panic!("not a name") };
        name
    }
}

#[derive(Clone, Copy)]
enum Value<'a> {
    Number(i64),
    Primitive(fn(i64, i64) -> i64),
    Lambda(&'a [Form]),
}
impl Value<'_> {
    fn number(self) -> i64 {
        let Value::Number(number) = self else { panic!("not a number") };
        number
    }
}

type Environment<'a> = HashMap<&'static str, Value<'a>>;

fn read_form(words: &mut Peekable<impl Iterator<Item = &'static str>>) -> Form {
    let word = words.next().unwrap();
    if word != "(" {
        return word.parse().map_or(Form::Symbol(word), Form::Number);
    }
    let mut items = Vec::new();
    while words.next_if_eq(&")").is_none() {
        items.push(read_form(words));
    }
    Form::List(items)
}

fn apply<'a>(items: &'a [Form], locals: &Environment<'a>, globals: &mut Environment<'a>) -> Value<'a> {
    let function = evaluate(&items[0], locals, globals);
    let values: Vec<Value> = items[1..].iter().map(|operand| evaluate(operand, locals, globals)).collect();
    match function {
        Value::Primitive(primitive) => Value::Number(primitive(values[0].number(), values[1].number())),
        Value::Lambda([_, Form::List(names), body]) => {
            evaluate(body, &names.iter().map(Form::name).zip(values).collect(), globals)
        }
        _ => panic!("not a function"),
    }
}

fn evaluate<'a>(form: &'a Form, locals: &Environment<'a>, globals: &mut Environment<'a>) -> Value<'a> {
    match form {
        Form::Number(number) => Value::Number(*number),
        Form::Symbol(name) => *locals.get(name).unwrap_or_else(|| &globals[name]),
        Form::List(items) => match items[0].name() {
            "if" => {
                let branch = if evaluate(&items[1], locals, globals).number() != 0 { 2 } else { 3 };
                evaluate(&items[branch], locals, globals)
            }
            "lambda" => Value::Lambda(items),
            "define" => {
                let value = evaluate(&items[2], locals, globals);
                globals.insert(items[1].name(), value);
                Value::Number(0)
            }
            _ => apply(items, locals, globals),
        },
    }
}

fn main() {
    let rounds: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let (mut words, mut program) = (SOURCE.split_whitespace().peekable(), Vec::new());
    while words.peek().is_some() {
        program.push(read_form(&mut words));
    }
    let mut globals = Environment::from([
        ("+", Value::Primitive(|a, b| a + b)),
        ("-", Value::Primitive(|a, b| a - b)),
        ("*", Value::Primitive(|a, b| a * b)),
        ("%", Value::Primitive(|a, b| a % b)),
        ("<", Value::Primitive(|a, b| (a < b).into())),
    ]);
    let mut total = 0;
    for round in 0..rounds {
        globals.insert("round", Value::Number(round));
        for form in &program {
            total += evaluate(form, &Environment::new(), &mut globals).number();
        }
    }
    println!("{total}");
}
