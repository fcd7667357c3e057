//! Data as people save it gives what a clean file does.

use super::outcome;
use crate::sandbox::Sandbox;

const ALL_ROWS: &str = r#""data" "r" ! open = file; ! list = rows;
    {file ! read-csv = row; row ! not | temp break ! act; rows row ! push; true = return;} ! loop; rows ! json"#;

#[test]
fn csv_is_read_however_it_was_saved() {
    for saved in [
        "name,price\n\"nut, \"\"big\"\"\",2\né,\n",
        "\u{feff}name,price\r\n\"nut, \"\"big\"\"\",2\r\né,\r\n",
        "\u{feff}\"name\",\"price\"\r\"nut, \"\"big\"\"\",\"2\"\r\"é\",\"\"",
        "\n\r\nname;price\n\n\"nut, \"\"big\"\"\";2\n\n\né;",
        "name\tprice\n\"nut, \"\"big\"\"\"\t2\né\t\n\n",
    ] {
        let rows = outcome(&Sandbox::with("data", saved), ALL_ROWS);
        assert_eq!(rows, r#"[["name","price"],["nut, \"big\"","2"],["é",""]]"#, "{saved:?}");
    }
}

#[test]
fn a_field_may_be_longer_than_any_buffer() {
    let field = "line\r\n".repeat(100_000);
    let rows = outcome(&Sandbox::with("data", format!("\"{field}\",x\ny,z")), ALL_ROWS);
    assert!(rows == format!(r#"[["{}","x"],["y","z"]]"#, field.escape_default()));
}

#[test]
fn rows_and_lines_are_read_in_constant_memory() {
    for step in ["read-csv", "readline"] {
        let count = format!("-1 = rows; {{rows 1 ! add; stdin ! {step} = return;}} ! loop; stdout rows ! write;");
        let script = r#"yes '"a field that is long enough to fill the memory of a reader which kept it",2' | head -n 3000000 |
            (ulimit -v 150000; $ENIGMA run --interpret count.enigma)"#;
        assert_eq!(Sandbox::with("count.enigma", count).shell(script).success(), "3000000");
    }
}

#[test]
fn json_may_have_a_byte_order_mark_and_any_line_ends() {
    let sandbox =
        Sandbox::with("data", "\u{feff}{\r\n\t\"price\": 0.10,\r\n\t\"tags\": [\"\\u00e9\", 1E2, {}]\r\n}\r\n\r\n");
    assert_eq!(outcome(&sandbox, r#""data" ! read-file ! from-json ! json"#), r#"{"price":0.1,"tags":["é",100,{}]}"#);
}

#[test]
fn keys_that_look_alike_stay_apart() {
    let text =
        r#"[{"created_at":1,"crushed_at":2},{"crushed_at":3,"créated_at":4,"$serde_json::private::Number":"5"}]"#;
    assert_eq!(outcome(&Sandbox::with("data", text), r#""data" ! read-file ! from-json ! json"#), text);
}

#[test]
fn long_text_keeps_every_character_at_every_offset() {
    for other in ["é", "€", "🌍"] {
        let text: String = (0..70).map(|gap| "x".repeat(gap) + other).collect();
        let sandbox = Sandbox::with("data", &text);
        assert_eq!(outcome(&sandbox, r#""data" ! read-file"#), text);
        assert_eq!(outcome(&sandbox, r#""data" ! read-file ! len"#), text.chars().count().to_string());
    }
}

#[test]
fn an_offset_may_be_spelt_in_any_usual_way() {
    for time in ["02:30:00Z", "03:30:00+01:00", "03:30:00+0100"] {
        let read = format!(r#""2024-03-31T{time}" "%Y-%m-%dT%H:%M:%S%z" "Asia/Tokyo" ! from-date"#);
        assert_eq!(outcome(&Sandbox::new(), &read), "1711852200", "{time}");
    }
}
