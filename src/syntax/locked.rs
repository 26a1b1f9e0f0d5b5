//! Finds the parts of a post that a site encrypts or puts behind a password.
//! Entry point: [`parts`].
//!
//! Plugins and themes each have their own tag for it, so they are known by what their names and
//! arguments say, in every syntax of tags. In doubt a part counts as locked.

use std::collections::HashMap;
use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Spelling {
    /// `{{< name >}}` and `{{% name %}}`
    Hugo,
    /// `{% name %}`
    Liquid,
    /// `{% name() %}` and `{{ name() }}`
    Zola,
    /// `<Name>`
    Element,
    /// `:::name`
    Container,
}

pub(crate) struct LockedPart<'a> {
    /// With its tags, which hold the password.
    pub range: Range<usize>,
    pub name: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Start,
    End,
    Single,
}

struct Mark<'a> {
    spelling: Spelling,
    role: Role,
    name: &'a str,
    arguments: &'a str,
    range: Range<usize>,
}

/// In order, and none within another. `is_sample` tells a tag that is only shown, as in code.
pub(crate) fn parts(
    text: &str,
    mut is_sample: impl FnMut(Spelling, usize) -> bool,
) -> Vec<LockedPart<'_>> {
    if !marks(text).any(|mark| mark.may_lock()) {
        return Vec::new();
    }
    let live = marks(text).filter(|mark| !is_sample(mark.spelling, mark.range.start));
    let marks: Vec<Mark<'_>> = live.collect();
    let marks = without_verbatim(marks);
    let mut parts: Vec<LockedPart<'_>> = Vec::new();
    for (mark, end) in marks.iter().zip(block_ends(&marks)) {
        let start = mark.range.start;
        if !mark.may_lock() {
            continue;
        }
        let end = match end {
            Some(end) => end,
            // Its end tag may be misspelt.
            None if mark.opens_encryption(text) => text.len(),
            None if mark.has_password() || mark.encrypts() => mark.range.end,
            None => continue,
        };
        match parts.last_mut() {
            Some(outer) if start < outer.range.end => outer.range.end = outer.range.end.max(end),
            _ => parts.push(LockedPart {
                range: start..end,
                name: mark.name,
            }),
        }
    }
    parts
}

fn has_any(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| {
        let mut windows = text.as_bytes().windows(word.len());
        windows.any(|window| window.eq_ignore_ascii_case(word.as_bytes()))
    })
}

impl Mark<'_> {
    fn may_lock(&self) -> bool {
        let guards = || {
            has_any(self.name, &["passw", "protect", "secret"])
                || ["private", "lock", "locked"]
                    .iter()
                    .any(|n| self.name.eq_ignore_ascii_case(n))
        };
        let is_flow = matches!(
            self.name,
            "assign" | "set" | "if" | "elsif" | "elif" | "unless"
        );
        self.role != Role::End
            && !is_flow
            && (self.encrypts() || (self.is_custom() && guards()) || self.has_password())
    }

    /// False for what may as well be XML, such as `<password>`.
    fn is_custom(&self) -> bool {
        self.spelling != Spelling::Element
            || self
                .name
                .contains(|c: char| c == '-' || c.is_ascii_uppercase())
    }

    fn encrypts(&self) -> bool {
        let name = match self.name {
            "include" | "render" => self.arguments.split_whitespace().next().unwrap_or(""),
            name => name,
        };
        let means_other = || has_any(name, &["letsencrypt", "lets-encrypt"]);
        let is_about_coins = || has_any(name, &["crypto"]) && !has_any(name, &["encrypt"]);
        has_any(name, &["crypt"]) && !means_other() && !is_about_coins()
    }

    fn opens_encryption(&self, text: &str) -> bool {
        let before = text[..self.range.start].trim_end_matches([' ', '\t', '>']);
        self.role == Role::Start
            && (before.is_empty() || before.ends_with('\n') || self.spelling != Spelling::Element)
            && has_any(self.name, &["crypt"])
            && !has_any(self.name, &["encryption", "mail"])
            && self.encrypts()
    }

    /// Whether an argument is named `password` or the like. Text in quotes names none.
    fn has_password(&self) -> bool {
        let mut quote = None;
        for (at, byte) in self.arguments.bytes().enumerate() {
            match (quote, byte) {
                (Some(opener), _) if opener == byte => quote = None,
                (None, b'"' | b'\'') => quote = Some(byte),
                (None, b'=' | b':') => {
                    let before = self.arguments[..at].trim_end();
                    let key = &before[before.trim_end_matches(char::is_alphabetic).len()..];
                    if has_any(key, &["password", "passwd", "passphrase", "passcode"])
                        || matches!(key, "pass" | "pwd" | "pw")
                    {
                        return true;
                    }
                }
                _ => {}
            }
        }
        false
    }
}

/// For each mark that opens a block, where its end tag ends.
fn block_ends(marks: &[Mark<'_>]) -> Vec<Option<usize>> {
    let mut ends = vec![None; marks.len()];
    let mut open: HashMap<(Spelling, &str), Vec<usize>> = HashMap::new();
    for (index, mark) in marks.iter().enumerate() {
        let name = match mark.spelling {
            Spelling::Zola | Spelling::Container => "",
            _ => mark.name,
        };
        let starts = open.entry((mark.spelling, name)).or_default();
        match mark.role {
            Role::Start => starts.push(index),
            Role::End => starts
                .pop()
                .into_iter()
                .for_each(|at| ends[at] = Some(mark.range.end)),
            Role::Single => {}
        }
    }
    ends
}

/// `{% raw %}` shows the tags inside it, and a block of code the elements.
fn without_verbatim(marks: Vec<Mark<'_>>) -> Vec<Mark<'_>> {
    let ends = block_ends(&marks);
    let (mut kept, mut raw_end, mut code_end) = (Vec::new(), 0, 0);
    for (mark, end) in marks.into_iter().zip(ends) {
        let shown_until = match mark.spelling {
            Spelling::Element | Spelling::Container => code_end,
            _ => raw_end,
        };
        if mark.range.start < shown_until {
            continue;
        }
        match (mark.spelling, mark.name, end) {
            (Spelling::Liquid, "raw", Some(end)) => raw_end = end,
            (Spelling::Liquid, "codeblock", Some(end)) => (raw_end, code_end) = (end, end),
            (Spelling::Liquid | Spelling::Hugo, "highlight", Some(end)) => code_end = end,
            _ => kept.push(mark),
        }
    }
    kept
}

fn marks(text: &str) -> impl Iterator<Item = Mark<'_>> {
    memchr::memchr3_iter(b'{', b'<', b':', text.as_bytes()).filter_map(|at| mark_at(text, at))
}

fn mark_at(text: &str, at: usize) -> Option<Mark<'_>> {
    let (before, rest) = text.split_at(at);
    let (spelling, opener, closer) = match rest.as_bytes() {
        // The end of `{{%`.
        [b'{', b'%', ..] if before.ends_with('{') => return None,
        [b'{', b'{', b'<', ..] => (Spelling::Hugo, 3, ">}}"),
        [b'{', b'{', b'%', ..] => (Spelling::Hugo, 3, "%}}"),
        [b'{', b'{', ..] => (Spelling::Zola, 2, "}}"),
        [b'{', b'%', ..] => (Spelling::Liquid, 2, "%}"),
        [b'<', next, ..]
            if (next.is_ascii_alphabetic() || *next == b'/') && !before.ends_with("{{") =>
        {
            (Spelling::Element, 1, ">")
        }
        [b':', b':', b':', ..] => {
            let margin = before.trim_end_matches([' ', '\t', '>']);
            if !margin.is_empty() && !margin.ends_with('\n') {
                return None;
            }
            (
                Spelling::Container,
                rest.len() - rest.trim_start_matches(':').len(),
                "\n",
            )
        }
        _ => return None,
    };
    let is_blank = |c: char| c == '-' || (c.is_whitespace() && !closer.starts_with(c));
    let inside = rest[opener..].trim_start_matches(is_blank);
    let named = inside.strip_prefix('/').map_or(inside, str::trim_start);
    let after = named.trim_start_matches(|c: char| c.is_alphanumeric() || "_-.".contains(c));
    // Hugo allows a shortcode in a folder.
    let after = match spelling {
        Spelling::Hugo => {
            after.trim_start_matches(|c: char| c.is_alphanumeric() || "_-./".contains(c))
        }
        _ => after,
    };
    let name = named[..named.len() - after.len()].trim_end_matches(['-', '/']);
    let (arguments, length) = arguments(after, closer);
    let is_call = arguments.starts_with('(');
    let (spelling, role, name) = match (spelling, name.strip_prefix("end")) {
        (Spelling::Container, _) if name.is_empty() && arguments.trim().is_empty() => {
            (spelling, Role::End, name)
        }
        (Spelling::Container, _) => (spelling, Role::Start, name),
        _ if name.is_empty() => return None,
        (Spelling::Zola, _) if is_call => (spelling, Role::Single, name),
        (Spelling::Zola, _) => return None,
        (Spelling::Liquid, Some("")) => (Spelling::Zola, Role::End, name),
        (Spelling::Liquid, _) if is_call => (Spelling::Zola, Role::Start, name),
        (Spelling::Liquid, Some(name)) => (spelling, Role::End, name.trim_start_matches('_')),
        _ if inside.starts_with('/') => (spelling, Role::End, name),
        _ if arguments.trim_end().ends_with('/') => (spelling, Role::Single, name),
        _ => (spelling, Role::Start, name),
    };
    Some(Mark {
        spelling,
        role,
        name,
        arguments,
        range: at..text.len() - after.len() + length,
    })
}

/// The text up to `closer`, and its length with that. The search ends at the next tag outside
/// quotes, which keeps all searches together linear.
fn arguments<'a>(text: &'a str, closer: &str) -> (&'a str, usize) {
    let bytes = text.as_bytes();
    let (mut quote, mut braces, mut first_closer) = (None, 0usize, None);
    let mut stop = text.len();
    for (at, &byte) in bytes.iter().enumerate() {
        let closes = bytes[at..].starts_with(closer.as_bytes());
        if closes {
            first_closer.get_or_insert(at);
        }
        match (quote, byte) {
            _ if closes && (closer == "\n" || (quote.is_none() && braces == 0)) => {
                return (&text[..at], at + closer.trim().len());
            }
            (Some(opener), _) if opener == byte => quote = None,
            (Some(_), _) => {}
            (None, b'"' | b'\'') => quote = Some(byte),
            (None, b'<') if closer == ">" => {
                stop = at;
                break;
            }
            (None, b'{') if closer == ">" => braces += 1,
            (None, b'}') if closer == ">" => braces = braces.saturating_sub(1),
            (None, b'{') if closer != "\n" && matches!(bytes.get(at + 1), Some(b'{' | b'%')) => {
                stop = at;
                break;
            }
            _ => {}
        }
    }
    // A stray quote or brace has hidden the closer, or there is none.
    match first_closer {
        Some(at) => (&text[..at], at + closer.len()),
        None => (&text[..stop], stop),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn open_text(text: &str) -> String {
        let mut open = text.to_owned();
        for part in parts(text, |_, _| false).iter().rev() {
            open.replace_range(part.range.clone(), "#");
        }
        open
    }

    #[test]
    fn every_spelling_is_found_with_its_tags() {
        for locked in [
            "{{% hugo-encryptor \"p%}}w\" %}}x{{% /hugo-encryptor %}}",
            "{{%hugo-encrypt 2022 %}}x{{%/hugo-encrypt %}}",
            "{{< encryptor 1 >}}{{< encryptor 2 >}}x{{< /encryptor >}}y{{< / encryptor >}}",
            "{{< box title=\"a\" password=\"p\" >}}x{{< box >}}y{{< /box >}}z{{< /box >}}",
            "{{< protected >}}x{{< /protected >}}",
            "{%- encrypt it's -%}x{%- endencrypt -%}",
            "{% fold pwd:p %}x{% endfold %}",
            "{% vault(password=\"p\") %}{% b() %}x{% end %}y{% end %}",
            "{{ vault(password=\"p\", text=\"x\") }}",
            "{% include encrypted.html content=\"x\" %}",
            "<Lock on={() => a} passPhrase='p'>x</Lock>",
            "<div data-password=\"p\"><div>x</div>y</div>",
            ":::encrypt{hint=\"h\"}\n:::tip\nx\n:::\ny\n:::",
        ] {
            assert_eq!(open_text(&format!("a\n{locked}\nb")), "a\n#\nb", "{locked}");
        }
    }

    #[test]
    fn encryption_that_never_ends_takes_the_rest() {
        assert_eq!(open_text("a {% encrypt p %}x{% endencrpyt %}y"), "a #");
    }

    #[test]
    fn parts_are_in_order_and_apart_in_any_text() {
        let pieces = "{{< >}} {{% %}} {% %} {{ }} < > / ::: ( ) \" ' - \n é end encrypt secret pw=";
        let pieces: Vec<&str> = pieces.split(' ').collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let text: String = (0..16)
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let mut done = 0;
            for part in parts(&text, |_, _| false) {
                assert!(done <= part.range.start, "{text}");
                assert!(text[part.range.clone()].contains(part.name), "{text}");
                done = part.range.end;
            }
        }
    }

    #[test]
    fn look_alikes_are_left() {
        for text in [
            "<input type=\"password\" title=\"password: none\"> <password>x</password>",
            "{{< crypto btc >}}x{{< /crypto >}} {{< letsencrypt >}} {{< secret-santa >}}",
            "{{%/* hugo-encryptor p */%}}x{{%/* /hugo-encryptor */%}}",
            "{% raw %}{% encrypt p %}x{% endencrypt %}{% endraw %}",
            "{% highlight xml %}<add password=\"p\"/>{% endhighlight %}",
            "{% assign password = 1 %} a:::encrypt",
        ] {
            assert_eq!(open_text(text), text);
        }
    }
}
