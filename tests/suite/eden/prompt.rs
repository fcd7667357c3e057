//! `enigma repl --lang eden`

use crate::sandbox::Sandbox;

#[test]
fn a_model_is_explored_by_redefining_it() {
    let entries = "area is w * h\nw = 2; h = 3\narea\nproc show : area {\n  writeln(\"area \", area);\n}\n\
                   w = ;\n1 / 0\nh is w + 5 ## live\ntodo(\"w = 1;\")\n[\"a\", area]\n";
    let run = Sandbox::new().enigma_with_input(&["repl", "--lang", "eden"], entries);
    assert_eq!(run.stdout, "6\narea 6\narea 14\narea 6\n[\"a\",6]\n");
    assert!(run.stderr.contains("expected a value") && run.stderr.contains("by zero"), "{}", run.stderr);
}
