//! A replayed schedule must do what the queues do. A call of a function that is not pure keeps a model on the queues.

use fastrand::Rng;

use crate::sandbox::Sandbox;

const NAMES: usize = 14;

/// `THROUGH` stands for the function that every formula goes through. With none, many are linear.
fn model(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let mut lines = vec![format!("write(\"\\n{seed}: \");")];
    for step in 0..150 {
        let name = if step < NAMES { step } else { random.usize(..NAMES) };
        let [one, other] = [(); 2].map(|()| format!("m{seed}_{}", random.usize(..name.max(1))));
        let (is_input, name, action) = (name < 3, format!("m{seed}_{name}"), format!("a{seed}_{}", random.u8(..5)));
        let operator = ["+", "-", "*", "+ 6 /", "<"][random.usize(..5)];
        let text = match random.u8(..if step < 30 { 2 } else { 24 }) {
            _ if is_input && (step > 30 || !name.ends_with('2')) => format!("{name} = {};", random.u8(..6)),
            0 if !is_input => {
                format!("proc {action} : {name}, {one} {{ write('<', '{}', {name}); }}", &action[action.len() - 1..])
            }
            1 if !is_input => format!("{name} is THROUGH(max({one}, 1) {operator} {other});"),
            2 => format!("write({name}, ' ');"),
            3 => format!("{one} ~> [{action}];"),
            4 => format!("write(formula_list(), action_list()); autocalc = {};", u8::from(random.u8(..4) > 0)),
            5 if !is_input => format!("proc {action} : {name} {{ m{seed}_1 = 2; proc {action} {{ }} }}"),
            _ => format!("m{seed}_{} = {};", random.u8(..2), random.u8(..6)),
        };
        let text = if step < NAMES && !is_input {
            format!("{name} is THROUGH(2 * {one} {operator} ({other} - 1));")
        } else {
            text
        };
        lines.push(format!("write(execute({text:?}));"));
    }
    lines.join("\n") + "\nexecute(\"autocalc = 1;\");\n"
}

#[test]
fn schedules_keep_the_values_the_faults_and_the_order_of_actions() {
    let functions = "func keep { return $1; } func tell { calls++; return $1; } calls = 0;\n";
    let models: String = (0..150).map(model).collect();
    let [bare, replayed, queued] = ["", "keep", "tell"].map(|through| {
        let sandbox = Sandbox::with("models.e", [functions, &models.replace("THROUGH", through)].concat());
        let run = sandbox.enigma(&["run", "--interpret", "models.e"]);
        let faults: Vec<_> = run.stderr.lines().filter(|line| line.starts_with("error")).map(String::from).collect();
        (run.success(), faults)
    });
    assert_eq!(replayed.0.lines().zip(queued.0.lines()).find(|(one, other)| one != other), None);
    assert!(bare == queued && replayed == queued && queued.0.matches('<').count() > 5000 && queued.1.len() > 100);
}
