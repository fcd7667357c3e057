//! Each syntax error, in full.

#[test]
fn missing_semicolons() {
    assert_shows!(
        "error",
        &["1 = a\n2 = b;", "stdout \"x\" ! write", "{1 = return} = f;", "1 ! add 2;", "x = a b ! add;", "x = a + 1;"]
    );
}

#[test]
fn assignments_the_usual_way_round() {
    assert_shows!("error", &["x = 5;", "name = \"Ada\" ! upper;", "f = {/n/\n  n = return;\n};", "xs = ! list;"]);
}

#[test]
fn operators_of_other_languages() {
    assert_shows!("error", &["a == b;\na != b;\na += 1;\na <= 1;\na * 2;\na *= 2;\na ** 2;\na || b;", "/* note */"]);
}

#[test]
fn malformed_steps() {
    assert_shows!("error", &["1 ! 2;\n1 !;\n1 = ;\n1 = \"x\";\n= x;\n| 1;\n1 | = x;", "1 = a; } = f;"]);
}

#[test]
fn malformed_headers() {
    assert_shows!("error", &["{/a,b,a/};\n{/a b/};\n{/a,/};\n{/,a/};\n{/1/};\n{/a,b a = return;};"]);
}

#[test]
fn strings() {
    assert_shows!(
        "error",
        &[
            "1 = a;\nstdout \"oops ! write;\n",
            "stdout \"first ! write;\nstdout \"second\\n\" ! write;\nstdout \"third\" ! write;\n",
            "\"a\nb\" = fine;\n\"oops = c;",
            "stdout “it’s” ! write;",
            "\"C:\\dir \\u0041 \\'\" = path;",
        ]
    );
}

#[test]
fn unclosed_blocks() {
    assert_shows!("error", &["{ 1 = a;\n2 = b;\n", "{\n    true {\n        1 = a;\n} = f;\n! f;\n"]);
}

#[test]
fn nesting_past_the_limit() {
    assert_shows!("error", &[&format!("{}{}", "{\n".repeat(300), "};\n".repeat(300))]);
}
