//! Small pieces of the sentences that commands print.

/// "1 entry", "2 entries".
pub(super) fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

/// "Jekyll" for `jekyll`, and nothing for `none`.
pub(super) fn generator_name(key: &str) -> Option<String> {
    if key == "none" {
        return None;
    }
    let (initial, rest) = key.split_at_checked(1)?;
    Some(initial.to_uppercase() + rest)
}

/// `path` as one word of a shell command.
pub(super) fn shell_word(path: &str) -> String {
    if path
        .chars()
        .all(|c| c.is_alphanumeric() || "/._-".contains(c))
    {
        path.to_owned()
    } else {
        format!("'{}'", path.replace('\'', r"'\''"))
    }
}
