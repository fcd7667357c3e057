//! Every built-in function, in the order of the reference page.

use super::Action::{Change, Control, Fold, Map, Provided, Read, Round, StoreEach};
use super::Arity::{AtLeast, Between};
use super::{Builtin, Effect, LoneList, Operand, Provider, Yields, supplied};
use crate::builtins::{
    bits, collections, control, convert, debugging, embedding, files, logic, mapping, numbers, sequences, sorting,
    strings, substitution, system,
};
use crate::number::arithmetic::{Operation, make_absolute};
use crate::number::rounding::Rounding;

/// Each built-in is a static of its own, so that an executable links only those that it uses.
macro_rules! declare {
    ($($section:literal {$(
        $item:ident $id:ident $name:literal ($signature:literal) [$($operand:ident),*] $arity:expr, $lone_list:ident,
        $effect:ident $action:expr => $yields:ident,
        $summary:literal,
        $example:literal => $result:literal;
    )*})*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Id { $($($id,)*)* }

        $($(
            #[doc = $summary]
            pub static $item: Builtin = Builtin {
                id: Id::$id,
                name: $name,
                operands: &[$(Operand::$operand),*],
                arity: $arity,
                lone_list: LoneList::$lone_list,
                action: $action,
                yields: Yields::$yields,
                effect: Effect::$effect,
                signature: $signature,
                summary: $summary,
                example: ($example, $result),
            };
        )*)*

        pub(super) const COUNT: usize = [$($(Id::$id,)*)*].len();

        pub static ALL: &[&Builtin] = &[$($(&$item,)*)*];

        /// The built-ins under the headings of the reference page.
        pub static SECTIONS: &[(&str, &[&Builtin])] = &[$(($section, &[$(&$item),*]),)*];
    };
}

declare! {
    "Conversions" {
        STR Str "str" ("OBJECT...") [Any] AtLeast(1), Itself,
        Pure Map(convert::str) => String,
        "The text of an object. A list is its items joined by spaces.",
        "1 2 = pair; pair ! str" => r#""1 2""#;

        NUM Num "num" ("STRING, BOOLEAN or NUMBER...") [Several] AtLeast(1), ItsItems,
        Pure Map(convert::num) => Number,
        "The exact number that a string spells, with optional white space, sign and exponent. A boolean is 1 or 0.",
        r#"" 1.5e3" ! num"# => "1500";

        BOOL Bool "bool" ("OBJECT...") [Any] AtLeast(1), Itself,
        Pure Map(convert::bool) => Boolean,
        "False for `false`, none, 0, and an empty string, list or table; else true.",
        r#"0 "0" ! bool"# => "(false true)";

        REPR Repr "repr" ("OBJECT...") [Any] AtLeast(1), Itself,
        Pure Map(convert::repr) => String,
        "Text that shows the type too: strings are quoted, lists bracketed and code braced.",
        r#"1 "a" = pair; pair ! repr ! len"# => "7";

        TYPE Type "type" ("OBJECT...") [Any] AtLeast(1), Itself,
        Pure Map(convert::type_name) => String,
        "One of number, string, boolean, list, table, file, code, pointer and none.",
        "1 add ! type" => r#"("number" "code")"#;

        CLONE Clone "clone" ("OBJECT...") [Any] AtLeast(1), Itself,
        Pure Map(convert::clone) => Any,
        "A copy that is linked to nothing.",
        "5 = a; a ! clone = b; b 1 ! add; a" => "5";

        FLOAT Float "float" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Map(numbers::float) => Approximate,
        "The nearest approximate number.",
        "0.1 ! float | temp 0.2 ! add" => "0.30000000000000004";

        FORMAT Format "format" ("OBJECT, WIDTH, [DECIMALS]") [Any, Number] Between(2, 3), ItsItems,
        Pure Read(strings::format) => String,
        "The text of an object, with exactly that many decimals, padded on the left, or on the right for a negative width.",
        "2.5 6 2 ! format" => r#""  2.50""#;
    }

    "Arithmetic" {
        PLUS Plus "plus" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Read(numbers::sum) => Number,
        "The sum of the numbers, as a new object.",
        "5 = n; n 2 ! plus = more; n more ! list" => "(5 7)";

        MINUS Minus "minus" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Read(|operands| numbers::folded(Operation::Subtract, operands)) => Number,
        "The first number less the others, as a new object.",
        "10 1 2 ! minus" => "7";

        TIMES Times "times" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Read(|operands| numbers::folded(Operation::Multiply, operands)) => Number,
        "The product of the numbers, as a new object.",
        "1.5 4 ! times" => "6";

        OVER Over "over" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Read(|operands| numbers::folded(Operation::Divide, operands)) => Number,
        "The first number divided by the others, exactly, as a new object.",
        "7 2 ! over" => "3.5";

        SUM Sum "sum" ("[NUMBER]...") [Number] AtLeast(0), ItsItems,
        Pure Read(numbers::sum) => Number,
        "The sum of the numbers, or 0 if there are none.",
        "1 5 ! range ! sum" => "10";

        ADD Add "add" ("NUMBER, STRING, LIST or CODE...") [Several] AtLeast(1), ItsItems,
        Pure Fold(Operation::Add) => First,
        "Adds numbers, or joins strings, lists or code. The first operand decides which, and receives the result.",
        "5 = n; n 2 3 ! add; n" => "10";

        SUBTRACT Subtract "subtract" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Fold(Operation::Subtract) => First,
        "Takes the others from the first number.",
        "10 1 2 ! subtract" => "7";

        MULTIPLY Multiply "multiply" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Fold(Operation::Multiply) => First,
        "Multiplies the first number by the others.",
        "1.5 4 ! multiply" => "6";

        DIVIDE Divide "divide" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Fold(Operation::Divide) => First,
        "Divides the first number by the others, exactly.",
        "7 2 ! divide" => "3.5";

        MOD Mod "mod" ("NUMBER, NUMBER") [Number] Between(2, 2), ItsItems,
        Pure Read(numbers::remainder) => Number,
        "The remainder of a division, with the sign of the first number.",
        "-7 3 ! mod" => "-1";

        POW Pow "pow" ("NUMBER, NUMBER") [Number] Between(2, 2), ItsItems,
        Pure Read(numbers::pow) => Number,
        "The first number raised to the second. A fractional exponent makes it approximate.",
        "2 70 ! pow" => "1180591620717411303424";

        LOG Log "log" ("NUMBER, [BASE]") [Number] Between(1, 2), ItsItems,
        Pure Read(numbers::log) => Number,
        "The logarithm, natural by default. It is exact when the number is a whole power of the base.",
        "1024 2 ! log" => "10";

        SQRT Sqrt "sqrt" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Map(numbers::sqrt) => Approximate,
        "The square root.",
        "2.25 ! sqrt" => "1.5";

        EXP Exp "exp" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Map(numbers::exp) => Approximate,
        "`@e` raised to the number.",
        "0 ! exp" => "1";

        RANDOM Random "random" ("") [] Between(0, 0), ItsItems,
        Outside Read(system::random) => Approximate,
        "A random number from 0 up to, but not including, 1. It is not fit for secrets.",
        "! random ! floor" => "0";

        SEED Seed "seed" ("NUMBER") [Number] Between(1, 1), Itself,
        Outside Read(system::seed) => None,
        "Makes `random` give the same series on every run and platform.",
        "7 ! seed; ! random | temp 4 ! round" => "0.3898";

        BIT_AND BitAnd "bit-and" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Read(bits::and) => Whole,
        "The bits that all the whole numbers have. They may be of any size, and negative ones count as two's complement.",
        "12 10 ! bit-and" => "8";

        BIT_OR BitOr "bit-or" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Read(bits::or) => Whole,
        "The bits that any of the whole numbers has.",
        "12 10 ! bit-or" => "14";

        BIT_XOR BitXor "bit-xor" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Read(bits::xor) => Whole,
        "The bits that an odd count of the whole numbers have.",
        "12 10 ! bit-xor" => "6";

        SHIFT Shift "shift" ("NUMBER, BITS") [Number] Between(2, 2), Itself,
        Pure Read(bits::shift) => Whole,
        "The number times two to the power of the bits, rounded down. Negative bits shift to the right.",
        "100 -3 ! shift" => "12";

        ABS Abs "abs" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(make_absolute) => Number,
        "Drops the sign.",
        "-3 4 ! abs" => "(3 4)";

        ROUND Round "round" ("NUMBER, [DECIMALS]") [Number] Between(1, 2), ItsItems,
        Pure Round(Rounding::Nearest) => First,
        "Rounds to the nearest, with halves away from zero. The result is exact, and the decimals may be negative.",
        "2.345 2 ! round" => "2.35";

        FLOOR Floor "floor" ("NUMBER, [DECIMALS]") [Number] Between(1, 2), ItsItems,
        Pure Round(Rounding::Down) => First,
        "Rounds down. The result is exact.",
        "7 2 ! divide ! floor" => "3";

        CEIL Ceil "ceil" ("NUMBER, [DECIMALS]") [Number] Between(1, 2), ItsItems,
        Pure Round(Rounding::Up) => First,
        "Rounds up. The result is exact.",
        "1234 -2 ! ceil" => "1300";

        SIN Sin "sin" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::sin)) => Approximate,
        "The sine of an angle in radians.",
        "1 ! sin | temp 3 ! round" => "0.841";

        COS Cos "cos" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::cos)) => Approximate,
        "The cosine of an angle in radians.",
        "1 ! cos | temp 3 ! round" => "0.54";

        TAN Tan "tan" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::tan)) => Approximate,
        "The tangent of an angle in radians.",
        "1 ! tan | temp 3 ! round" => "1.557";

        ASIN Asin "asin" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::asin)) => Approximate,
        "The angle, in radians, that has this sine.",
        "1 ! asin | temp 3 ! round" => "1.571";

        ACOS Acos "acos" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::acos)) => Approximate,
        "The angle, in radians, that has this cosine.",
        "0 ! acos | temp 3 ! round" => "1.571";

        ATAN Atan "atan" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::atan)) => Approximate,
        "The angle, in radians, that has this tangent.",
        "1 ! atan | temp 3 ! round" => "0.785";

        SINH Sinh "sinh" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::sinh)) => Approximate,
        "The hyperbolic sine.",
        "1 ! sinh | temp 3 ! round" => "1.175";

        COSH Cosh "cosh" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::cosh)) => Approximate,
        "The hyperbolic cosine.",
        "1 ! cosh | temp 3 ! round" => "1.543";

        TANH Tanh "tanh" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::tanh)) => Approximate,
        "The hyperbolic tangent.",
        "1 ! tanh | temp 3 ! round" => "0.762";
    }

    "Comparison and logic" {
        GREATER Greater "greater" ("NUMBER or STRING...") [Several] AtLeast(2), ItsItems,
        Pure Read(logic::greater) => Boolean,
        "Whether the first is greater than all the others. Strings go by code point.",
        "5 1 4 ! greater" => "true";

        LESSER Lesser "lesser" ("NUMBER or STRING...") [Several] AtLeast(2), ItsItems,
        Pure Read(logic::lesser) => Boolean,
        "Whether the first is less than all the others. Strings go by code point.",
        r#""pear" "fig" ! lesser"# => "false";

        EQUAL Equal "equal" ("OBJECT, OBJECT...") [Any] AtLeast(2), ItsItems,
        Pure Read(logic::equal) => Boolean,
        "Whether all have the same value. Different types are never equal.",
        r#"2 "2" ! equal"# => "false";

        UNEQUAL Unequal "unequal" ("OBJECT, OBJECT") [Any] Between(2, 2), Itself,
        Pure Read(|operands| logic::opposite(logic::equal(operands))) => Boolean,
        "The opposite of `equal`.",
        r#"2 "2" ! unequal"# => "true";

        AT_LEAST AtLeast "at-least" ("NUMBER or STRING, NUMBER or STRING") [Several] Between(2, 2), Itself,
        Pure Read(|operands| logic::opposite(logic::lesser(operands))) => Boolean,
        "The opposite of `lesser`.",
        "18 18 ! at-least" => "true";

        AT_MOST AtMost "at-most" ("NUMBER or STRING, NUMBER or STRING") [Several] Between(2, 2), Itself,
        Pure Read(|operands| logic::opposite(logic::greater(operands))) => Boolean,
        "The opposite of `greater`.",
        "19 18 ! at-most" => "false";

        MIN Min "min" ("NUMBER, STRING or LIST...") [Any] AtLeast(1), ItsItems,
        Pure Read(logic::min) => Any,
        "A copy of the first of the least, in the order of `sort`.",
        "4 -2 9 ! min" => "-2";

        MAX Max "max" ("NUMBER, STRING or LIST...") [Any] AtLeast(1), ItsItems,
        Pure Read(logic::max) => Any,
        "A copy of the first of the greatest, in the order of `sort`.",
        r#""oak" "yew" "ash" ! max"# => r#""yew""#;

        AND And "and" ("BOOLEAN...") [Any] AtLeast(0), ItsItems,
        Pure Read(logic::and) => Boolean,
        "Whether all are true.",
        "true 0 ! and" => "false";

        OR Or "or" ("BOOLEAN...") [Any] AtLeast(0), ItsItems,
        Pure Read(logic::or) => Boolean,
        "Whether any is true.",
        r#"false "x" ! or"# => "true";

        NOT Not "not" ("BOOLEAN...") [Any] AtLeast(1), Itself,
        Pure Map(logic::not) => Boolean,
        "The opposite truth.",
        "0 ! not" => "true";
    }

    "Control" {
        ACT Act "act" ("BOOLEAN, FUNCTION, [OBJECT]...") [Any, Function, Any] AtLeast(2), ItsItems,
        Outside Control(control::act) => Any,
        "Calls the function with the objects if the boolean is true. Yields its result, or none.",
        "true add 1 2 ! act" => "3";

        IF If "if" ("BOOLEAN, FUNCTION, [FUNCTION]") [Any, Function] Between(2, 3), ItsItems,
        Outside Control(control::choose) => Any,
        "Calls the first function if the boolean is true, and else the second. Yields its result, or none.",
        r#"0 {"yes" = return;} {"no" = return;} ! if"# => r#""no""#;

        COND Cond "cond" ("TEST, FUNCTION, ..., [FUNCTION]") [Any] AtLeast(1), Itself,
        Outside Control(control::choose_among) => Any,
        "Calls the function after the first test that holds, or else the odd last one. Yields its result, or none. A test that is a function is called in its turn.",
        r#"false {"a" = return;} true {"b" = return;} {"c" = return;} ! cond"# => r#""b""#;

        LOOP Loop "loop" ("FUNCTION, [OBJECT]...") [Function, Any] AtLeast(1), ItsItems,
        Outside Control(control::repeat) => None,
        "Calls the function with the objects, and again for as long as it yields true.",
        "1 = n; {n 2 ! multiply; n 100 ! lesser = return;} ! loop; n" => "128";

        WHILE While "while" ("FUNCTION, FUNCTION") [Function] Between(2, 2), ItsItems,
        Outside Control(control::repeat_while) => None,
        "Calls the second function for as long as the first yields true.",
        "1 = n; {n 9 ! lesser = return;} {n 3 ! multiply;} ! while; n" => "9";

        EACH Each "each" ("LIST, STRING, TABLE or NUMBER, FUNCTION") [Several, Function] Between(2, 2), ItsItems,
        Outside Control(control::each) => None,
        "Calls the function with a copy of each item, character or key, or with 0 up to the number.",
        "0 = sum; 5 {/i/ sum i ! add;} ! each; sum" => "10";

        LEAVE Leave "leave" ("[OBJECT]...") [Any] AtLeast(0), Itself,
        Outside Control(control::leave) => None,
        "Ends the call of the function, or the file, that it is written in. The objects, if any, become its `return`. The blocks of `act`, `if`, `cond`, `try`, `loop`, `while` and `each` do not count as functions.",
        "{9 {/i/ i 3 ! greater | temp leave i ! act;} ! each;} = first; ! first" => "4";

        BREAK Break "break" ("") [] Between(0, 0), Itself,
        Outside Control(|_, _| control::without_loop("break")) => None,
        "Ends the `loop`, `while` or `each` whose block it is written in.",
        "0 = n; {n 1 ! add; n 3 ! equal | temp break ! act; true = return;} ! loop; n" => "3";

        CONTINUE Continue "continue" ("") [] Between(0, 0), Itself,
        Outside Control(|_, _| control::without_loop("continue")) => None,
        "Ends this pass of the `loop`, `while` or `each` whose block it is written in. The block yields true.",
        "0 = n; 5 {/i/ i 2 ! mod | temp continue ! act; n i ! add;} ! each; n" => "6";

        TRY Try "try" ("FUNCTION, [OBJECT]...") [Function, Any] AtLeast(1), ItsItems,
        Outside Control(control::attempt) => List,
        "Calls the function with the objects. Yields `(true result)`, or `(false message)` after an error.",
        r#"fail "no " 1 ! try"# => r#"(false "no 1")"#;

        FAIL Fail "fail" ("OBJECT...") [Any] AtLeast(0), ItsItems,
        Outside Read(control::fail) => None,
        "Raises an error whose message is the joined text of the objects.",
        r#"{"stop" ! fail;} ! try"# => r#"(false "stop")"#;

        EXIT Exit "exit" ("[NUMBER]") [Number] Between(0, 1), ItsItems,
        Outside Read(system::exit) => None,
        "Ends the program now, with a status from 0 to 255.",
        "false exit 3 ! act" => "none";
    }

    "Lists and tables" {
        LIST List "list" ("OBJECT...") [Any] AtLeast(0), Itself,
        Pure Read(collections::list) => List,
        "A new list of copies, with the items of lists among them spliced in.",
        "1 2 = pair; pair 3 ! list" => "(1 2 3)";

        TABLE Table "table" ("[KEY, OBJECT]...") [Any] AtLeast(0), ItsItems,
        Pure Read(collections::table) => Table,
        "A new hash table of these entries. Its keys are strings or whole numbers, kept in order of insertion.",
        r#""ada" 36 "bo" 7 ! table"# => r#"<table ("ada" 36) ("bo" 7)>"#;

        LEN Len "len" ("LIST, STRING or TABLE...") [Collection] AtLeast(1), Itself,
        Pure Map(collections::len) => Whole,
        "The number of items, characters or keys.",
        r#""naïve" ! len"# => "5";

        GET Get "get" ("LIST, STRING or TABLE, INDEX...") [Collection, Several] AtLeast(2), ItsItems,
        Pure Read(collections::get) => Any,
        "A copy of an item or character. Negative indexes count from the end, further ones go deeper, and a missing key gives none.",
        r#""a" "bc" = words; words -1 0 ! get"# => r#""b""#;

        SET Set "set" ("LIST or TABLE, INDEX..., OBJECT") [Several, Several, Any] AtLeast(3), ItsItems,
        Pure Change(collections::set) => None,
        "Stores a copy of the object in an item, or under a key.",
        "1 2 = pair; pair 0 9 ! set; pair" => "(9 2)";

        APPEND Append "append" ("LIST, OBJECT...") [List, Any] AtLeast(1), ItsItems,
        Pure Change(collections::append) => First,
        "Adds a copy of each object as one item.",
        r#"! list = names; names "ada" ! append"# => r#"("ada")"#;

        PUSH Push "push" ("LIST or TABLE, INDEX..., OBJECT") [Several, Any] AtLeast(2), Itself,
        Pure Change(collections::push) => None,
        "Appends a copy of the object to the list at that place. A last key that is missing gets a new list.",
        r#"! table = pets; pets "ada" "cat" ! push; pets "ada" "dog" ! push; pets"# => r#"<table ("ada" ("cat" "dog"))>"#;

        INSERT Insert "insert" ("LIST, INDEX, OBJECT") [List, Number, Any] Between(3, 3), Itself,
        Pure Change(sequences::insert) => None,
        "Puts a copy of the object before that index, or last if the index is the length.",
        "1 3 = items; items 1 2 ! insert; items" => "(1 2 3)";

        UPDATE Update "update" ("LIST or TABLE, INDEX..., FUNCTION") [Several, Any] AtLeast(3), Itself,
        Outside Control(mapping::update) => Any,
        "Calls the function with the item, and stores the item back as the function left it, even after an error. Yields a copy of what the function yields.",
        r#""hits" 4 ! table = page; page "hits" {/n/ n 1 ! add;} ! update; page"# => r#"<table ("hits" 5)>"#;

        POP Pop "pop" ("LIST") [List] Between(1, 1), Itself,
        Pure Change(collections::pop) => Any,
        "Removes the last item, and yields it.",
        "1 2 = pair; pair ! pop" => "2";

        REMOVE Remove "remove" ("LIST or TABLE, INDEX") [Several] Between(2, 2), ItsItems,
        Pure Change(collections::remove) => Any,
        "Removes an item or a key, and yields its value. A missing key gives none.",
        r#"! table = ages; ages "ada" 36 ! set; ages "ada" ! remove"# => "36";

        KEYS Keys "keys" ("TABLE") [Table] Between(1, 1), ItsItems,
        Pure Read(collections::keys) => List,
        "A list of the keys, in order of insertion.",
        r#"! table = ages; ages "ada" 36 ! set; ages ! keys"# => r#"("ada")"#;

        VALUES Values "values" ("TABLE") [Table] Between(1, 1), Itself,
        Pure Read(collections::values) => List,
        "A list of the values, in order of insertion.",
        r#""ada" 36 "bo" 7 ! table ! values"# => "(36 7)";

        CONTAINS Contains "contains" ("LIST, STRING or TABLE, OBJECT") [Collection, Any] Between(2, 2), Itself,
        Pure Read(collections::contains) => Boolean,
        "Whether it has that item, substring or key.",
        r#""enigma" "gm" ! contains"# => "true";

        RANGE Range "range" ("START, END, [STEP]") [Number] Between(2, 3), Itself,
        Pure Read(sequences::range) => Wholes,
        "A list of the whole numbers from the start up to, but not including, the end.",
        "2 10 3 ! range" => "(2 5 8)";

        REVERSE Reverse "reverse" ("LIST or STRING") [Sequence] Between(1, 1), Itself,
        Pure Read(sequences::reverse) => Any,
        "The items or characters, backwards.",
        r#""stop" ! reverse"# => r#""pots""#;

        REPEAT Repeat "repeat" ("LIST or STRING, COUNT") [Sequence, Number] Between(2, 2), Itself,
        Pure Read(sequences::repeat) => Any,
        "The items or characters, that many times over.",
        r#""-=" 3 ! repeat"# => r#""-=-=-=""#;

        MAP Map "map" ("LIST, STRING, TABLE or NUMBER, FUNCTION") [Several, Function] Between(2, 2), Itself,
        Outside Control(mapping::map) => List,
        "A list of what the function yields for each thing that `each` would send.",
        "4 {/i/ i i ! times = return;} ! map" => "(0 1 4 9)";

        FILTER Filter "filter" ("LIST, STRING, TABLE or NUMBER, FUNCTION") [Several, Function] Between(2, 2), Itself,
        Outside Control(mapping::filter) => List,
        "A list of the things that `each` would send, for which the function yields true.",
        "6 {/i/ i 2 ! mod = return;} ! filter" => "(1 3 5)";

        FOLD Fold "fold" ("LIST, STRING, TABLE or NUMBER, START, FUNCTION") [Several, Any, Function] Between(3, 3), Itself,
        Outside Control(mapping::fold) => Any,
        "Calls the function with the result so far and each thing that `each` would send. Yields the last result.",
        "1 6 ! range | temp 1 times ! fold" => "120";

        SLICE Slice "slice" ("LIST or STRING, START, [END]") [Sequence, Number] Between(2, 3), ItsItems,
        Pure Read(collections::slice) => Any,
        "A copy from the start up to, but not including, the end. Negative indexes count from the end, and all are clamped.",
        r#""enigma" 1 -2 ! slice"# => r#""nig""#;

        FIND Find "find" ("LIST or STRING, OBJECT, [START]") [Sequence, Any, Number] Between(2, 3), ItsItems,
        Pure Read(collections::find) => Whole,
        "The first index of an item or substring, from the start on, or -1.",
        r#""enigma" "g" ! find"# => "3";

        SORT Sort "sort" ("LIST, [FUNCTION]") [List, Function] Between(1, 2), Itself,
        Outside Control(sorting::sort) => List,
        "A new list in ascending order, of numbers, strings or lists of them, or by what the function yields for each item. It is stable.",
        r#""ccc" "a" "bb" = words; words len ! sort"# => r#"("a" "bb" "ccc")"#;
    }

    "Text" {
        CONCAT Concat "concat" ("OBJECT...") [Any] AtLeast(0), Itself,
        Pure Read(strings::concat) => String,
        "The text of the objects, with nothing between.",
        r#""page-" 7 ".html" ! concat"# => r#""page-7.html""#;

        REPLACE Replace "replace" ("STRING, OLD, NEW") [String] Between(3, 3), Itself,
        Pure Read(strings::replace) => String,
        "The string with every OLD replaced by NEW. OLD may not be empty.",
        r#""a b c" " " "_" ! replace"# => r#""a_b_c""#;

        STARTS_WITH StartsWith "starts-with" ("STRING, STRING") [String] Between(2, 2), Itself,
        Pure Read(strings::starts_with) => Boolean,
        "Whether the first string starts with the second.",
        r#""notes.md" "no" ! starts-with"# => "true";

        ENDS_WITH EndsWith "ends-with" ("STRING, STRING") [String] Between(2, 2), Itself,
        Pure Read(strings::ends_with) => Boolean,
        "Whether the first string ends with the second.",
        r#""notes.md" ".md" ! ends-with"# => "true";

        LINES Lines "lines" ("STRING") [String] Between(1, 1), Itself,
        Pure Read(strings::lines) => Strings,
        "The lines, without their LF or CRLF, and without a byte order mark.",
        r#""up\r\ndown\n" ! lines"# => r#"("up" "down")"#;

        SPLIT Split "split" ("STRING, [SEPARATOR]") [String] Between(1, 2), ItsItems,
        Pure Read(strings::split) => Strings,
        r#"The parts between separators: by default runs of white space, and for `""` each character."#,
        r#""a,,b" "," ! split"# => r#"("a" "" "b")"#;

        JOIN Join "join" ("LIST, [SEPARATOR]") [List, String] Between(1, 2), Itself,
        Pure Read(strings::join) => String,
        "The text of the items, with the separator between them.",
        r#"1 2 3 = date; date "-" ! join"# => r#""1-2-3""#;

        UPPER Upper "upper" ("STRING...") [String] AtLeast(1), ItsItems,
        Pure Map(strings::upper) => String,
        "The string in capitals.",
        r#""café" ! upper"# => r#""CAFÉ""#;

        LOWER Lower "lower" ("STRING...") [String] AtLeast(1), ItsItems,
        Pure Map(strings::lower) => String,
        "The string in small letters.",
        r#""CAFÉ" ! lower"# => r#""café""#;

        TRIM Trim "trim" ("STRING...") [String] AtLeast(1), ItsItems,
        Pure Map(strings::trim) => String,
        "The string without the white space at its ends.",
        r#"" a b " ! trim"# => r#""a b""#;

        ORD Ord "ord" ("STRING...") [String] AtLeast(1), ItsItems,
        Pure Map(strings::ord) => Whole,
        "The code point of one character.",
        r#""a" ! ord"# => "97";

        CHR Chr "chr" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Map(strings::chr) => Character,
        "The character with this code point.",
        "955 ! chr" => r#""λ""#;
    }

    "Patterns and encodings" {
        MATCH Match "match" ("STRING, PATTERN") [String] Between(2, 2), Itself,
        Pure Read(|operands| supplied(Id::Match, operands)) => Match,
        "None, or a list of the first match and its groups. A group that took no part is none.",
        r#""room 12b" "(\\d+)(\\w)" ! match"# => r#"("12b" "12" "b")"#;

        MATCHES Matches "matches" ("STRING, PATTERN") [String] Between(2, 2), Itself,
        Pure Read(|operands| supplied(Id::Matches, operands)) => Matches,
        "A list of what `match` gives, for each match.",
        r#""4 by 25" "\\d+" ! matches"# => r#"(("4") ("25"))"#;

        SUBSTITUTE Substitute "substitute" ("STRING, PATTERN, STRING or FUNCTION") [String, String, Several] Between(3, 3), Itself,
        Outside Control(substitution::substitute) => String,
        "The string with every match replaced. In a string, `${1}` is a group and `$$` a dollar sign. A function is sent the list that `match` gives.",
        r#""left-right" "(\\w+)-(\\w+)" "${2}-${1}" ! substitute"# => r#""right-left""#;

        ESCAPE Escape "escape" ("STRING, KIND") [String] Between(2, 2), Itself,
        Pure Read(|operands| supplied(Id::Escape, operands)) => String,
        r#"Text that stays text in `"html"`, `"shell"`, `"url"`, `"regex"` or a `"spreadsheet"` cell."#,
        r#""1 < 2" "html" ! escape"# => r#""1 &lt; 2""#;

        BYTES Bytes "bytes" ("STRING") [String] Between(1, 1), Itself,
        Pure Read(strings::bytes) => Wholes,
        "The bytes of the string, as numbers.",
        r#""añ" ! bytes"# => "(97 195 177)";

        FROM_BYTES FromBytes "from-bytes" ("LIST") [List] Between(1, 1), Itself,
        Pure Read(strings::from_bytes) => String,
        "The string with these bytes.",
        "111 107 | temp ! from-bytes" => r#""ok""#;

        BASE64 Base64 "base64" ("STRING") [String] Between(1, 1), Itself,
        Pure Read(|operands| supplied(Id::Base64, operands)) => String,
        "The bytes in Base64, with the standard alphabet and padding.",
        r#""tea" ! base64"# => r#""dGVh""#;

        FROM_BASE64 FromBase64 "from-base64" ("STRING") [String] Between(1, 1), Itself,
        Pure Read(|operands| supplied(Id::FromBase64, operands)) => String,
        "The string that this Base64 stands for. White space is passed over, and the padding may be missing.",
        r#""dGVh" ! from-base64"# => r#""tea""#;

        SHA256 Sha256 "sha256" ("STRING or FILE") [Several] Between(1, 1), Itself,
        Outside Read(|operands| supplied(Id::Sha256, operands)) => String,
        "The SHA-256 hash, in lower-case hexadecimal. A file is read to its end.",
        r#""" ! sha256 | temp 0 8 ! slice"# => r#""e3b0c442""#;
    }

    "Data" {
        JSON Json "json" ("OBJECT, [INDENT]") [Any, Number] Between(1, 2), Itself,
        Pure Read(|operands| supplied(Id::Json, operands)) => String,
        "JSON text, with no spaces unless it is indented by this many. Keys become strings.",
        "1 true none | temp ! json" => r#""[1,true,null]""#;

        FROM_JSON FromJson "from-json" ("STRING") [String] Between(1, 1), Itself,
        Pure Read(|operands| supplied(Id::FromJson, operands)) => Any,
        "The tables, lists, strings, exact numbers, booleans and none that JSON text stands for.",
        r#""{\"tags\": [1.5]}" ! from-json"# => r#"<table ("tags" (1.5))>"#;

        READ_CSV ReadCsv "read-csv" ("FILE, [SEPARATOR]") [File, String] Between(1, 2), Itself,
        Outside Read(|operands| supplied(Id::ReadCsv, operands)) => StringsOrNone,
        "The next row as a list of strings, or none at the end. Empty lines are passed over. By default the first row shows whether commas, semicolons or tabs separate the fields.",
        r#""t.csv" "tea;\"2;5\"\n" ! write-file; "t.csv" "r" ! open ! read-csv"# => r#"("tea" "2;5")"#;

        CSV Csv "csv" ("LIST, [SEPARATOR]") [List, String] Between(1, 2), Itself,
        Pure Read(|operands| supplied(Id::Csv, operands)) => String,
        "One row of CSV with its LF, quoted where needed. None is an empty field.",
        r#""tea, green" 2.5 | temp ! csv"# => r#""\"tea, green\",2.5\n""#;

        DATE Date "date" ("SECONDS, FORMAT, [ZONE]") [Number, String] Between(2, 3), Itself,
        Outside Read(|operands| supplied(Id::Date, operands)) => String,
        r#"The time since 1970 as `strftime` spells it. The zone is `"UTC"` or an IANA name, and by default the local one."#,
        r#"86400 "%d %b %Y" "UTC" ! date"# => r#""02 Jan 1970""#;

        FROM_DATE FromDate "from-date" ("STRING, FORMAT, [ZONE]") [String] Between(2, 3), Itself,
        Outside Read(|operands| supplied(Id::FromDate, operands)) => Number,
        "The inverse of `date`. A date alone means its midnight.",
        r#""1970-01-02" "%F" "UTC" ! from-date"# => "86400";
    }

    "Open files" {
        OPEN Open "open" ("PATH, MODE") [String] Between(2, 2), ItsItems,
        Outside Read(files::open) => File,
        r#"Opens a file to read (`"r"`), write (`"w"`) or append (`"a"`)."#,
        r#""notes.txt" "w" ! open"# => "<file notes.txt>";

        CLOSE Close "close" ("FILE...") [File] AtLeast(1), ItsItems,
        Outside Read(files::close) => None,
        "Flushes and closes files. Closing twice is allowed.",
        r#""notes.txt" "w" ! open ! close"# => "none";

        READ Read "read" ("FILE") [File] Between(1, 1), ItsItems,
        Outside Read(files::read) => Character,
        r#"The next character, or `""` at the end."#,
        "zero ! read" => r#""""#;

        READLINE Readline "readline" ("FILE") [File] Between(1, 1), ItsItems,
        Outside Read(files::read_line) => String,
        r#"The next line with its ending, or `""` at the end."#,
        "zero ! readline" => r#""""#;

        READALL Readall "readall" ("FILE") [File] Between(1, 1), ItsItems,
        Outside Read(files::read_all) => String,
        "All that is left of the file.",
        "zero ! readall" => r#""""#;

        WRITE Write "write" ("FILE, OBJECT...") [File, Any] AtLeast(1), ItsItems,
        Outside Read(files::write) => None,
        "Writes the text of each object, with nothing between.",
        r#"zero "total: " 5 "\n" ! write"# => "none";

        FLUSH Flush "flush" ("[FILE]...") [File] AtLeast(0), Itself,
        Outside Read(|operands| supplied(Id::Flush, operands)) => None,
        "Sends on what was written to the files, or to all files if none is given.",
        "stdout ! flush" => "none";

        IS_TERMINAL IsTerminal "is-terminal" ("FILE") [File] Between(1, 1), Itself,
        Outside Read(|operands| supplied(Id::IsTerminal, operands)) => Boolean,
        "Whether the file is a terminal.",
        "zero ! is-terminal" => "false";
    }

    "Files and directories" {
        READ_FILE ReadFile "read-file" ("PATH") [String] Between(1, 1), Itself,
        Outside Read(|operands| supplied(Id::ReadFile, operands)) => String,
        "The whole content of a file.",
        r#""a.txt" "hi" ! write-file; "a.txt" ! read-file"# => r#""hi""#;

        WRITE_FILE WriteFile "write-file" ("PATH, OBJECT...") [String, Any] AtLeast(1), Itself,
        Outside Read(|operands| supplied(Id::WriteFile, operands)) => None,
        "Replaces a file at one stroke with the text of the objects. It keeps the permissions, and follows a link.",
        r#""a.txt" "total " 5 ! write-file"# => "none";

        EXISTS Exists "exists" ("PATH") [String] Between(1, 1), Itself,
        Outside Read(|operands| supplied(Id::Exists, operands)) => Boolean,
        "Whether there is anything at the path. It follows links.",
        r#""." ! exists"# => "true";

        STAT Stat "stat" ("PATH") [String] Between(1, 1), Itself,
        Outside Read(|operands| supplied(Id::Stat, operands)) => Any,
        r#"None, or a table of `"kind"` (`"file"`, `"directory"` or `"other"`), `"size"` in bytes and `"modified"` in seconds since 1970. It follows links."#,
        r#""." ! stat | temp "kind" ! get"# => r#""directory""#;

        ENTRIES Entries "entries" ("PATH") [String] Between(1, 1), Itself,
        Outside Read(|operands| supplied(Id::Entries, operands)) => Strings,
        "The names in a directory, sorted.",
        r#""site/css" ! make-directory; "site" ! entries"# => r#"("css")"#;

        WALK Walk "walk" ("PATH") [String] Between(1, 1), Itself,
        Outside Read(|operands| supplied(Id::Walk, operands)) => Strings,
        "The paths of all the files below a directory, sorted. It enters no link to a directory.",
        r#""a/b" ! make-directory; "a/b/c" ! write-file; "a" ! walk"# => r#"("a/b/c")"#;

        MAKE_DIRECTORY MakeDirectory "make-directory" ("PATH") [String] Between(1, 1), Itself,
        Outside Read(|operands| supplied(Id::MakeDirectory, operands)) => None,
        "Makes a directory and those above it, unless they exist.",
        r#""out/logs" ! make-directory"# => "none";

        RENAME Rename "rename" ("FROM, TO") [String] Between(2, 2), Itself,
        Outside Read(|operands| supplied(Id::Rename, operands)) => None,
        "Moves a file or directory within its file system. It replaces a file that is there.",
        r#""old" ! write-file; "old" "new" ! rename; "." ! entries"# => r#"("new")"#;

        DELETE Delete "delete" ("PATH") [String] Between(1, 1), Itself,
        Outside Read(|operands| supplied(Id::Delete, operands)) => None,
        "Deletes a file, a link or an empty directory.",
        r#""a" ! write-file; "a" ! delete; "a" ! exists"# => "false";

        PATH Path "path" ("STRING...") [String] AtLeast(1), ItsItems,
        Pure Read(|operands| supplied(Id::Path, operands)) => String,
        "Joins the parts of a path. An absolute one starts it afresh.",
        r#""site" "index.html" ! path"# => r#""site/index.html""#;

        DIRNAME Dirname "dirname" ("PATH") [String] Between(1, 1), Itself,
        Pure Read(|operands| supplied(Id::Dirname, operands)) => String,
        r#"The path without its last name, or `"."` if that is all."#,
        r#""site/index.html" ! dirname"# => r#""site""#;

        BASENAME Basename "basename" ("PATH") [String] Between(1, 1), Itself,
        Pure Read(|operands| supplied(Id::Basename, operands)) => String,
        "The last name of the path.",
        r#""site/index.html" ! basename"# => r#""index.html""#;

        EMBED Embed "embed" ("PATH") [String] Between(1, 1), Itself,
        Outside Control(embedding::embed) => Any,
        "The content of a file, read at build time and carried in the executable. A directory gives a table from paths to contents. The path is a literal, and starts from the file that it stands in.",
        r#""motto.txt" "onwards" ! write-file; "motto.txt" ! embed"# => r#""onwards""#;
    }

    "The process" {
        OPTIONS Options "options" ("LIST, TABLE, [USAGE]") [List, Table, String] Between(2, 3), Itself,
        Outside Read(|operands| supplied(Id::Options, operands)) => List,
        "Parses arguments against a table of defaults, and yields a list of the filled table and the other arguments. It ends the program after `--help` or a mistake.",
        r#""top" 10 ! table = defaults; "--top=3" "a.csv" | temp defaults ! options"# => r#"(<table ("top" 3)> ("a.csv"))"#;

        PROGRAM_NAME ProgramName "program-name" ("") [] Between(0, 0), Itself,
        Outside Read(|operands| supplied(Id::ProgramName, operands)) => String,
        "The name of the main file, without its directory and extension.",
        "! program-name" => r#""enigma""#;

        EXECUTE Execute "execute" ("LIST, [TABLE]") [List, Table] Between(1, 2), Itself,
        Outside Read(|operands| supplied(Id::Execute, operands)) => Table,
        r#"Runs a program with no shell. The table may give its `"input"`, its `"directory"`, and a table to add to its `"env"`. Yields a table of `"status"`, `"output"` and `"errors"`."#,
        r#""input" "hi" ! table = how; "tr" "a-z" "A-Z" | temp how ! execute | temp "output" ! get"# => r#""HI""#;

        SYSTEM System "system" ("STRING...") [Any] AtLeast(1), ItsItems,
        Outside Read(system::system) => Whole,
        "Has the system shell run the joined text, on the streams of this program. Yields the exit status.",
        r#""exit " 3 ! system"# => "3";

        CAPTURE Capture "capture" ("PROGRAM, ARGUMENT...") [Any] AtLeast(1), ItsItems,
        Outside Read(system::capture) => List,
        "Runs a program with no shell. Yields a list of its exit status and its output.",
        r#""echo" "hi" ! capture"# => r#"(0 "hi\n")"#;

        ENV Env "env" ("NAME") [String] Between(1, 1), ItsItems,
        Outside Read(system::env) => StringOrNone,
        "The value of an environment variable, or none.",
        r#""NO_SUCH_NAME" ! env"# => "none";

        SLEEP Sleep "sleep" ("SECONDS") [Number] Between(1, 1), Itself,
        Outside Read(|operands| supplied(Id::Sleep, operands)) => None,
        "Flushes pending output, and waits.",
        "0.01 ! sleep" => "none";

        CLOCK Clock "clock" ("") [] Between(0, 0), ItsItems,
        Outside Read(system::clock) => Approximate,
        "The seconds since the start of 1970.",
        "! clock | temp 0 ! greater" => "true";
    }

    "Testing and debugging" {
        ASSERT Assert "assert" ("BOOLEAN, [OBJECT]...") [Any] AtLeast(1), Itself,
        Outside Read(debugging::assert) => None,
        "Raises an error with the text of the objects, unless the boolean is true.",
        r#"assert false "too late" ! try"# => r#"(false "assert: too late")"#;

        EXPECT Expect "expect" ("ACTUAL, EXPECTED") [Any] Between(2, 2), Itself,
        Outside Read(debugging::expect) => None,
        "Raises an error that shows both, unless they are equal.",
        "expect 4 5 ! try" => r#"(false "expect: expected 5, but got 4")"#;

        TEST Test "test" ("NAME, FUNCTION") [String, Function] Between(2, 2), Itself,
        Outside Control(debugging::test) => None,
        "Calls the function under `enigma test`, and does nothing in an ordinary run.",
        r#""sums" {2 2 ! plus | temp 4 ! expect;} ! test"# => "none";

        DEBUG Debug "debug" ("OBJECT...") [Any] AtLeast(0), Itself,
        Outside Control(debugging::debug) => Any,
        "Writes its place, and the source text and `repr` of each object, to standard error. Yields what it was sent.",
        "2 3 ! plus ! debug" => "5";

        BACKTRACE Backtrace "backtrace" ("") [] Between(0, 0), Itself,
        Outside Read(debugging::backtrace) => StringOrNone,
        "The place and call chain of the error that `try` last caught, or none.",
        r#"{"no" ! fail;} ! try; ! backtrace | temp ":1" ! contains"# => "true";
    }

    "Code and files of code" {
        CODE Code "code" ("STRING...") [Several] AtLeast(1), Itself,
        Outside Provided(Provider::Evaluator) => Function,
        "A function with this text, parsed at its first call. It acts like a block written where `code` was called.",
        r#""6 7 ! multiply = return;" ! code = answer; ! answer"# => "42";

        COMPILE Compile "compile" ("STRING or CODE") [Several] Between(1, 1), ItsItems,
        Outside Provided(Provider::Evaluator) => Function,
        "Like `code`, but parsed at once.",
        r#"compile "1 !" ! try | temp 0 ! get"# => "false";

        IMPORT Import "import" ("PATH") [String] Between(1, 1), ItsItems,
        Outside Provided(Provider::Evaluator) => Any,
        "Runs a file once, in a scope of its own, and yields a copy of its `return`. The path starts from the importing file.",
        r#""shapes.enigma" "w" ! open = f; f "4 = return;" ! write; f ! close; cwd "/shapes" ! add ! import"# => "4";
    }

    "Calling C" {
        FOREIGN Foreign "foreign" ("LIBRARY, DECLARATION") [String] Between(2, 2), ItsItems,
        Outside Provided(Provider::Foreign) => Any,
        "A function that calls C, or a pointer to a C variable.",
        r#""m" "double cbrt(double)" ! foreign = cbrt; 8 ! cbrt"# => "2";

        PEEK Peek "peek" ("POINTER, TYPE, [INDEX]") [Several, String, Number] Between(2, 3), ItsItems,
        Outside Provided(Provider::Foreign) => Any,
        "Reads a C value from memory.",
        r#""c" "void *calloc(size_t, size_t)" ! foreign = calloc; 1 4 ! calloc = p; p "int" ! peek"# => "0";

        POKE Poke "poke" ("POINTER, TYPE, INDEX, OBJECT") [Several, String, Number, Any] Between(4, 4), ItsItems,
        Outside Provided(Provider::Foreign) => None,
        "Writes a C value to memory.",
        r#""c" "void *calloc(size_t, size_t)" ! foreign = calloc; 1 4 ! calloc = p; p "int" 0 7 ! poke; p "int" ! peek"# => "7";

        SIZEOF Sizeof "sizeof" ("TYPE") [String] Between(1, 1), ItsItems,
        Outside Provided(Provider::Foreign) => Whole,
        "The size of a C type, in bytes.",
        r#""int32_t" ! sizeof"# => "4";

        ERRNO Errno "errno" ("") [] Between(0, 0), ItsItems,
        Outside Provided(Provider::Foreign) => Whole,
        "The value that the last C call left in `errno`.",
        r#""c" "int close(int)" ! foreign = c-close; -1 ! c-close; ! errno"# => "9";
    }
}
