//! The Rust that comes of a program, and what it links.

use crate::sandbox::{Sandbox, repository};
use crate::stages::emit;

fn links_evaluator(rust: &str) -> bool {
    rust.contains("enigma_evaluator")
}

/// The fields of each struct that has named ones, as `name: Type`.
fn structs(rust: &str) -> Vec<Vec<&str>> {
    let mut lines = rust.lines();
    let mut structs = Vec::new();
    while lines.any(|line| line.starts_with("pub struct ") && line.ends_with('{')) {
        let fields = lines.by_ref().take_while(|line| *line != "}");
        structs.push(fields.map(|field| field.trim().trim_start_matches("pub ").trim_end_matches(',')).collect());
    }
    structs
}

#[test]
fn a_loop_has_a_fast_version_beside_the_general_one() {
    let source = "args ! num = n; 0 = sum;\n\
                  {n | temp n ! multiply | sum temp ! add; n 1 ! subtract = return;} ! loop;\n\
                  stdout sum \"\\n\" ! write;";
    let rust = emit("sum.enigma", source);
    assert!(rust.contains("deoptimises"), "{rust}");
    insta::assert_snapshot!(format!("{source}\n\n{rust}"));
}

#[test]
fn functions_and_variables_keep_their_names() {
    let source = "{/steps-left/ steps-left {-1 steps-left ! add ! count-down;} ! act;} = count-down;\n\
                  args ! len ! count-down;";
    let rust = emit("names.enigma", source);
    assert!(rust.contains("fn count_down_(") && rust.contains("steps_left"), "{rust}");
}

#[test]
fn records_become_structs_with_a_type_for_each_field() {
    let source = r#"
        ! list = cities;
        args {/name/
            ! table = city;
            city "name" name ! set;
            name ! len ! sqrt | city "area" temp ! set;
            city "is-visited" false ! set;
            cities city ! append;
        } ! each;
        cities 0 "is-visited" true ! set;
        cities {/city/ city "name" ! get | stdout temp city ! write;} ! each;"#;
    let rust = emit("cities.enigma", source);
    assert_eq!(structs(&rust), [["name: Text", "area: f64", "is_visited_: bool"]], "{rust}");
    assert!(rust.contains("pub struct City"), "{rust}");
}

#[test]
fn a_record_that_holds_its_own_kind_becomes_a_recursive_struct() {
    let source = r#"
        none = chain;
        args {/word/ ! table = node; node "word" word ! set; node "next" chain ! set; node = chain;} ! each;
        {chain = return;} {chain "word" ! get | stdout temp ! write; chain "next" ! get = chain;} ! while;"#;
    let rust = emit("chain.enigma", source);
    assert_eq!(structs(&rust), [["word: Text", "next: Boxed<ChainRecord>"]], "{rust}");
}

#[test]
fn a_table_with_computed_keys_is_no_struct() {
    let rust = emit(
        "seen.enigma",
        r#"! table = seen; seen "" 0 ! set; args {/word/ seen word 1 ! set;} ! each; stdout seen ! write;"#,
    );
    assert!(structs(&rust).is_empty() && rust.contains("Map"), "{rust}");
}

#[test]
fn exits_and_the_list_functions_become_plain_rust() {
    let source = r#"
        {/limit/
            2 limit ! range | temp {/n/
                n 2 ! mod | temp {n 3 ! mod | temp continue ! act; stdout "-" ! write;} ! act;
                n 90 ! greater | temp break ! act;
                {n 7 ! mod = return;} {stdout n ! write;} {n ! leave;} ! cond;
            } ! each;
            0 = return;
        } = search;
        args len ! map | temp {/n/ n 1 ! greater = return;} ! filter | temp 0 {/all,n/ n ! search = return;} ! fold
        | stdout temp ! write;"#;
    let rust = emit("search.enigma", source);
    assert!(["continue;", "break;", "return Ok("].iter().all(|jump| rust.contains(jump)), "{rust}");
    assert!(["RANGE", "MAP", "FILTER", "FOLD", "COND", "Scope"].iter().all(|name| !rust.contains(name)), "{rust}");
}

#[test]
fn a_program_that_can_make_no_code_links_no_evaluator() {
    for source in [
        r#""1 = return;" ! code = f; !f;"#,
        r#""/x/ x = return;" ! compile = f; 1 ! f;"#,
        r#"compile "1;" ! try;"#,
        "{/a,b/ a b ! add = return;} ! list = fs; fs 0 ! get = f; 1 2 ! f;",
        r#"! table = t; t "+" {/a,b/ 0 a b ! add = return;} ! set; t "n" 1 ! set;
           t "+" ! get = f; t "n" ! get = n; n n ! f | stdout temp ! write;"#,
    ] {
        assert!(!links_evaluator(&emit("test.enigma", source)), "{source}");
    }
}

#[test]
fn a_program_that_can_make_code_links_the_evaluator() {
    for source in [
        "args ! join ! code = f; !f;",
        "{1;} = f; f {2;} ! add; !f;",
        r#"! table = t; t "f" {1;} ! set; t "n" 1 ! set; args 0 ! get | t temp ! get = f; f f ! add; !f;"#,
        "args 0 ! get ! import;",
        "args ! join | compile temp ! try;",
    ] {
        assert!(links_evaluator(&emit("test.enigma", source)), "{source}");
    }
}

#[test]
fn the_calculator_links_no_evaluator() {
    let main = repository().join("examples/calculator/main.enigma");
    let rust = Sandbox::new().enigma(&["emit", main.to_str().unwrap()]).success();
    assert!(rust.contains("fn main") && !links_evaluator(&rust));
}
