//! The wrappers of the C library must act as glibc does. Each seeded step is written in both languages, and must print the same.

use fastrand::Rng;

use crate::sandbox::Sandbox;

const SEED: u64 = 18;

const C_START: &str = r#"#define _GNU_SOURCE
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#define show(...) printf(__VA_ARGS__)
int main(void) { int r, n, i; double d; char s[999], c; FILE *f, *g; time_t now;
"#;
const EDEN_START: &str = "proc show { apply(fprintf, [stdout] // $); }\n";

struct Programs {
    random: Rng,
    c: String,
    eden: String,
    steps: Vec<String>,
}

impl Programs {
    fn pick(&mut self, choices: &str) -> String {
        self.random.choice(choices.split('|').collect::<Vec<_>>()).unwrap().into()
    }

    /// A step that prints one line.
    fn differing(&mut self, c: &str, eden: &str) {
        self.c += &format!("{c} show(\"\\n\");\n");
        self.eden += &format!("{eden} show(\"\\n\");\n");
        self.steps.push(eden.into());
    }

    fn step(&mut self, both: &str) {
        self.differing(both, both);
    }

    fn print(&mut self) {
        let (letters, values) = match self.random.u8(..4) {
            0 => ("d|i|u|x|X|o|hd|hhu", "0|7|-1|1234567|70000|-2147483647"),
            1 => ("f|e|G|g|a|A|lf", "0.0|-0.5|1234567.891|1e-7|1e300|2.5"),
            2 => ("s", r#"""|"word"|"two words""#),
            _ => ("c", "65|'z'"),
        };
        let (letter, value) = (self.pick(letters), self.pick(values));
        let flags = if letters.len() > 1 { self.pick("|+| |#|0|-|'|0+|'-") } else { self.pick("|-") };
        let call = match self.random.u8(..3) {
            0 => format!(r#""[%{flags}{}{letter}]%n%%", {value}, &n"#, self.pick("|9|.2|12.0|3.10")),
            1 => format!(r#""[%{flags}*.*{letter}]%n", {}, {value}, &n"#, self.pick("8, 3|-8, -1|0, 0")),
            _ => format!(r#""%3$s[%2${flags}*1${letter}]%4$n%3$s", 7, {value}, "|", &n"#),
        };
        self.step(&format!(r#"r = fprintf(stdout, {call}); show(" %d %d", r, n);"#));
    }

    fn scan(&mut self) {
        let whole = "12|-7|+0|0x1F|017|99999999999|-99999999999999999999|18446744073709551616|abc|-|";
        let real =
            "1.5|-.25e2|1E+3|5.|.|inf|-Infinity|infinite|NaN|0x1p4|0X.8P-1|-0x1.fffffffffffff8p0|1e999|4e-324|x|";
        let (conversions, inputs, variable, shown) = match self.random.u8(..4) {
            0 => ("d|i|u|x|o|3d|1i|'d", whole, "&i", r#""%d", i"#),
            1 => ("lf|lg|le|la|lA", real, "&d", r#""%a", d"#),
            2 => ("s|3s|[a-c0-9]|[^ ,]|2[]1-]", "abc|12-3 x|]-1|,a|", "s", r#""%s", s"#),
            _ => ("c", "q| r|", "&c", r#""%c", c"#),
        };
        let input = format!("{}{}{}", self.pick("| |k,|5 "), self.pick(inputs), self.pick("|| z|,"));
        let format = format!("{}%{}{}%n", self.pick("|| |k,|%*d"), self.pick(conversions), self.pick("|| |,"));
        let step = |variable: &str| {
            format!(
                r#"n = -1; r = sscanf("{input}", "{format}", {variable}, &n); show("%d %d ", r, n); if (r == 1) show({shown});"#
            )
        };
        self.differing(&step(variable), &step(&format!("&{}", variable.trim_start_matches('&'))));
    }

    /// C asks for a seek between reading and writing, so each write has one on both sides.
    fn use_file(&mut self, file: &str) {
        for _ in 0..8 {
            let seek = format!("fseek({file}, {}, {})", self.pick("0|2|-3|50"), self.pick("0|1|2"));
            let here = format!("fseek({file}, 0, 1);");
            match self.random.u8(..7) {
                0 | 1 => self.step(&format!(r#"r = fgetc({file}); show("%d %d", r, !!feof({file}));"#)),
                2 => self.step(&format!(r#"r = fgetc({file}); if (r > 0) show("%d", ungetc(r, {file}));"#)),
                3 => self.step(&format!(r#"show("%d", {seek});"#)),
                4 => self.differing(
                    &format!(r#"show("%d", fgets(s, 6, {file}) ? (int)strlen(s) : -1);"#),
                    &format!(r#"s = fgets(6, {file}); show("%d", s == @ ? -1 : s#);"#),
                ),
                5 => self.step(&format!(r#"{here} show("%d", fputc('w', {file})); {here}"#)),
                _ => self.step(&format!(r#"{here} show("%d", fprintf({file}, "%d\n", 42)); {here}"#)),
            }
        }
    }
}

#[test]
fn formats_files_paths_and_zones_are_as_in_c() {
    let mut both = Programs { random: Rng::with_seed(SEED), c: C_START.into(), eden: EDEN_START.into(), steps: vec![] };
    for _ in 0..400 {
        both.print();
        both.scan();
    }
    for _ in 0..40 {
        both.step(r#"f = fopen("data", "w"); fprintf(f, "one\ntwo 22\n"); show("%d", fclose(f));"#);
        let mode = both.pick("r|r|w|a|r+|w+");
        both.step(&format!(r#"f = fopen("data", "{mode}");"#));
        both.use_file("f");
        both.step(
            r#"show("%d", fclose(f)); f = fopen("data", "r"); while ((r = fgetc(f)) >= 0) show(" %d", r); fclose(f);"#,
        );
        both.use_file("stdin");
    }
    both.step(r#"g = fopen("data", "w"); f = fopen("data", "r"); show("%d", fgetc(f)); fputc('x', g); fclose(g);"#);
    both.step(r#"show("%d", fgetc(f)); fseek(f, 0, 1); show(" %d", fgetc(f)); fclose(f);"#);
    both.step(r#"f = fopen("/dev/full", "w"); show("%d", fputc('x', f)); show(" %d", fclose(f));"#);
    both.step(r#"for (n = 0; fopen("data", "r"); n++); show("%d", n > 40);"#);
    for path in ["", "/", "a", "a/", "/a", "a//b//", ".", "../x.y"] {
        let step = |path: &str| format!(r#"show("%s %s", dirname({path}), basename({path}));"#);
        both.differing(&step(&format!("strdup({path:?})")), &step(&format!("{path:?}")));
    }
    both.differing(
        r#"putenv("TZ=A0"); time(&now); n = localtime(&now)->tm_hour; putenv("TZ=B-5"); r = localtime(&now)->tm_hour; show("%d", (r - n + 24) % 24);"#,
        r#"do { putenv("TZ=A0"); n = gettime()[3]; putenv("TZ=B-5"); r = gettime()[3]; putenv("TZ=A0"); } while (n != gettime()[3]); show("%d", (r - n + 24) % 24);"#,
    );

    let sandbox = Sandbox::with("steps.e", &both.eden);
    sandbox.write("steps.c", both.c + "}\n");
    sandbox.write("input", "first line\nsecond\n3\n");
    sandbox.shell("cc -w -fno-builtin steps.c -o steps").success();
    let [c, eden] = ["./steps", "$ENIGMA run --interpret steps.e"]
        .map(|run| sandbox.shell(&format!("ulimit -n 64; {run} <input")).success());
    let differences: Vec<_> =
        both.steps.iter().zip(c.lines().zip(eden.lines())).filter(|(_, (c, eden))| c != eden).collect();
    assert!(differences.is_empty(), "step, C, EDEN: {:#?}", &differences[..differences.len().min(12)]);
    assert_eq!([c.lines().count(), eden.lines().count()], [both.steps.len(); 2]);
}
