//! Finds the parts of a post that a site encrypts, puts behind a password or keeps for members.
//! Entry point: [`parts`].
//!
//! Plugins and themes each have their own tag for it, so they are known by what their names and
//! arguments say, in every syntax of tags. In doubt a part counts as protected.

use std::ops::Range;

pub(crate) use super::tag_marks::Spelling;
use super::tag_marks::{Mark, Role, block_ends, marks, without_verbatim};

pub(crate) struct ProtectedPart<'a> {
    /// With its tags, which hold the password.
    pub range: Range<usize>,
    pub name: &'a str,
    /// A tag was never closed or never ended, and the text after it went with it.
    pub is_guess: bool,
}

/// Names of a tag around text for members, in lower case and without `-` or `_`. Alone, such a tag
/// or a comment of that name marks where the free text ends.
#[rustfmt::skip]
const MEMBERS_ONLY: [&str; 11] = [
    "paywall", "paywalled", "membersonly", "memberonly", "subscribersonly", "subscriberonly",
    "patronsonly", "paidonly", "paidcontent", "premiumcontent", "membercontent",
];
/// These count only around a text or as a comment. Alone, such a tag may list a club's members.
const MEMBERS: [&str; 5] = ["members", "member", "subscribers", "premium", "paid"];
/// No such name is longer, with the blanks around it.
const COMMENT_BYTES: usize = 32;

/// In order, and none within another. `is_sample` tells a tag that is only shown, as in code.
pub(crate) fn parts(
    text: &str,
    mut is_sample: impl FnMut(Spelling, usize) -> bool,
) -> Vec<ProtectedPart<'_>> {
    let cut = cut_marks(text).find(|cut| !is_sample(Spelling::Element, cut.range.start));
    if !marks(text).any(|mark| mark.may_lock()) {
        return cut.into_iter().collect();
    }
    let live = marks(text).filter(|mark| !is_sample(mark.spelling, mark.range.start));
    let marks: Vec<Mark<'_>> = live.collect();
    let marks = without_verbatim(marks);
    let mut parts: Vec<ProtectedPart<'_>> = cut.into_iter().collect();
    for (mark, end) in marks.iter().zip(block_ends(&marks)) {
        if !mark.may_lock() {
            continue;
        }
        let mut is_guess = mark.runs_into_prose(text);
        let end = match end {
            Some(end) => end,
            None if is_among(mark.name, &MEMBERS_ONLY) => text.len(),
            // Its end tag may be misspelt.
            None if mark.opens_encryption(text) => {
                is_guess |= !text[mark.range.end..].trim_start().is_empty();
                text.len()
            }
            None if mark.has_password() || mark.encrypts() => mark.range.end,
            None => continue,
        };
        parts.push(ProtectedPart {
            range: mark.range.start..end,
            name: mark.name,
            is_guess,
        });
    }
    parts.sort_by_key(|part| part.range.start);
    parts.dedup_by(|inner, outer| {
        let overlaps = inner.range.start < outer.range.end;
        if overlaps && inner.range.end > outer.range.end {
            (outer.range.end, outer.is_guess) = (inner.range.end, inner.is_guess);
        }
        overlaps
    });
    parts
}

/// From each comment such as Ghost's `<!--members-only-->` to the end.
fn cut_marks(text: &str) -> impl Iterator<Item = ProtectedPart<'_>> {
    memchr::memmem::find_iter(text.as_bytes(), "<!--").filter_map(|start| {
        let rest = &text[start + "<!--".len()..];
        let (name, _) = rest[..rest.floor_char_boundary(COMMENT_BYTES)].split_once("-->")?;
        is_for_members(name).then(|| ProtectedPart {
            range: start..text.len(),
            name: name.trim(),
            is_guess: false,
        })
    })
}

fn is_for_members(name: &str) -> bool {
    is_among(name, &MEMBERS_ONLY) || is_among(name, &MEMBERS)
}

fn is_among(name: &str, names: &[&str]) -> bool {
    let letters = name.bytes().filter(|byte| !b"-_ ".contains(byte));
    let letters = letters.map(|byte| byte.to_ascii_lowercase());
    names.iter().any(|known| letters.clone().eq(known.bytes()))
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
                || is_for_members(self.name)
        };
        let is_flow = matches!(
            self.name,
            "assign" | "set" | "if" | "elsif" | "elif" | "unless"
        );
        self.role != Role::End
            && !is_flow
            && (self.encrypts() || (self.is_custom() && guards()) || self.has_password())
    }

    /// Whether what looks like its arguments may be sentences that follow a stray `<` or `{%`.
    fn runs_into_prose(&self, text: &str) -> bool {
        let is_closed =
            self.spelling == Spelling::Container || text[self.range.clone()].ends_with(['>', '}']);
        let mut lines = self.arguments.trim_end().lines().skip(1);
        let is_attribute = self.arguments.contains('=');
        !is_closed
            || lines.any(|line| line.trim().is_empty())
            || !(self.is_custom() || is_attribute)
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
        for part in [
            "{{% hugo-encryptor \"p%}}w\" %}}x{{% /hugo-encryptor %}}",
            "{{%hugo-encrypt 2022 %}}x{{%/hugo-encrypt %}}",
            "{{< encryptor 1 >}}{{< encryptor 2 >}}x{{< /encryptor >}}y{{< / encryptor >}}",
            "{{< box title=\"a\" password=\"p\" >}}x{{< box >}}y{{< /box >}}z{{< /box >}}",
            "{{< protected >}}x{{< /protected >}}",
            "{{< members >}}x{{< /members >}}",
            "<PaidContent>x</PaidContent>",
            "{%- encrypt it's -%}x{%- endencrypt -%}",
            "{% fold pwd:p %}x{% endfold %}",
            "{% vault(password=\"p\") %}{% b() %}x{% end %}y{% end %}",
            "{{ vault(password=\"p\", text=\"x\") }}",
            "{% include encrypted.html content=\"x\" %}",
            "<Lock on={() => a} passPhrase='p'>x</Lock>",
            "<div data-password=\"p\"><div>x</div>y</div>",
            ":::encrypt{hint=\"h\"}\n:::tip\nx\n:::\ny\n:::",
        ] {
            assert_eq!(open_text(&format!("a\n{part}\nb")), "a\n#\nb", "{part}");
        }
    }

    #[test]
    fn encryption_that_never_ends_takes_the_rest() {
        assert_eq!(open_text("a {% encrypt p %}x{% endencrpyt %}y"), "a #");
    }

    #[test]
    fn a_mark_for_members_takes_the_rest() {
        for mark in [
            "<!--members-only-->",
            "<!-- Paywall -->",
            "{{< paywall >}}",
            "<Paywall />",
        ] {
            assert_eq!(
                open_text(&format!("a {mark} x {{% lock %}}y{{% endlock %}} z")),
                "a #"
            );
        }
    }

    #[test]
    fn a_part_is_a_guess_if_its_tag_is_not_closed_or_not_ended() {
        for (text, is_guess) in [
            ("{% encrypt p %}x{% endencrypt %}", false),
            ("<div data-password=p>x</div>", false),
            ("<!--paywall-->x", false),
            ("{% encrypt p %}x", true),
            ("if a <b then\n\npassword: x", true),
            ("if a <b then password: x, or c > d", true),
            ("{% oops\n\nthe password: x %}", true),
        ] {
            assert_eq!(parts(text, |_, _| false)[0].is_guess, is_guess, "{text}");
        }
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
            "{{< members >}} <member>x</member> <!-- members of the band -->",
            "{{%/* hugo-encryptor p */%}}x{{%/* /hugo-encryptor */%}}",
            "{% raw %}{% encrypt p %}x{% endencrypt %}{% endraw %}",
            "{% highlight xml %}<add password=\"p\"/>{% endhighlight %}",
            "{% assign password = 1 %} a:::encrypt",
        ] {
            assert_eq!(open_text(text), text);
        }
    }
}
