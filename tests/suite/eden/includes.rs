//! Which file an `include` finds.

use super::run_both_ways;
use crate::sandbox::{Run, Sandbox};

#[test]
fn a_literal_include_travels_inside_the_executable() {
    let sandbox = Sandbox::with(
        "models/main.e",
        "for (k = 1; k <= 2; k++) { name = \"f\" // str(k); include(\"part.e\"); }\n\
         base = 10; writeln(f1, \" \", f2, \" \", include(\"broken.e\", \"broken.e\"));",
    );
    sandbox.write("part.e", "`name` is base + eval(k);\nproc greet : k { write(inpdevname(), \" \"); }");
    sandbox.write("models/part.e", "error(\"paths start from the working directory\");");
    sandbox.write("broken.e", "write(\"before \");\nx = ;\nwrite(\"after \");");
    let expected = "part.e main.e part.e main.e before before 11 12 1\n";
    assert_eq!(sandbox.enigma(&["run", "--interpret", "models/main.e"]).success(), expected);

    sandbox.enigma(&["build", "models/main.e"]).success();
    let elsewhere = Sandbox::new();
    let run = Run::of(elsewhere.command(sandbox.path("main")), "");
    assert!(run.stderr.contains("expected a value, found `;`\n --> broken.e:2"), "{}", run.stderr);
    assert_eq!(run.success(), expected);
}

#[test]
fn a_file_that_the_program_rewrites_or_leaves_behind_is_read_afresh() {
    let program = "include(\"part.e\"); cd(\"inner\"); include(\"part.e\"); cd(\"..\");\n\
                   system(\"cp part.e kept.e; cp inner/part.e part.e\"); include(\"part.e\"); system(\"mv kept.e part.e\");";
    let sandbox = Sandbox::with("main.e", program);
    sandbox.write("part.e", "write(1);");
    sandbox.write("inner/part.e", "write(22);");
    assert_eq!(run_both_ways(&sandbox, "main.e").map(Run::success), ["12222", "12222"]);
}
