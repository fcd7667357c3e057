//! The quick ways to write a number against the general one.

use enigma_runtime::Value;
use enigma_runtime::number::rounding::Rounding;
use proptest::prelude::*;

use super::seeded;

proptest! {
    #![proptest_config(seeded(3000))]

    /// A float is formatted as the exact number that it prints as, and that as large arithmetic rounds it.
    #[test]
    fn small_numbers_are_formatted_as_large_arithmetic_has_it(
        digits in -99_999..99_999i64, shift in 0..7, decimals in 0..8i64
    ) {
        let fixed = |number: &Value, decimals| {
            let mut text = Vec::new();
            number.number().unwrap().write_fixed(decimals, &mut text).unwrap();
            String::from_utf8(text).unwrap()
        };
        let float = Value::float((digits * 5) as f64 / 10f64.powi(shift));
        let exact = Value::decimal(&format!("{float:?}")).unwrap();
        let rounded = Rounding::Nearest.apply(float.number().unwrap(), decimals).unwrap();
        let wanted = fixed(&rounded, decimals + 20);
        let wanted = wanted[..wanted.len() - 20].trim_end_matches('.');
        prop_assert_eq!([fixed(&float, decimals), fixed(&exact, decimals)], [wanted, wanted]);
        prop_assert_eq!(format!("{exact:?}"), format!("{float:?}"));
    }
}
