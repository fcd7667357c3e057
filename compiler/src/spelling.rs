//! Finds the name that a misspelt one was meant to be.

/// The candidate closest to `name`, if one is close enough to suggest. Ties go to the first in alphabetical order.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    let tolerance = (length / 3).clamp(usize::from(length > 2), 3);
    let lowered = name.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.chars().count().abs_diff(length) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&lowered, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The hint that offers the [`closest`] candidate.
pub fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    closest(name, candidates).map(did_you_mean)
}

pub fn did_you_mean(meant: &str) -> String {
    format!("did you mean `{meant}`?")
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn suggests_only_near_names() {
        let names = ["multiply", "mod", "x", "len"];
        assert_eq!(closest("multipy", names), Some("multiply"));
        assert_eq!(closest("lne", names), Some("len"));
        assert_eq!(closest("X", names), Some("x"));
        assert_eq!(closest("y", names), None);
    }
}
