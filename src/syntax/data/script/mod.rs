//! The settings in a Python or JavaScript file, as far as they are literals. Nothing is run.
//!
//! A value counts if it is text, a number, a flag, a list or a table, a name that the file sets
//! once to such a value, or texts joined with `+`. Any other is marked as computed. So is all of a
//! file that cannot be followed, which is therefore never an error.

mod javascript;
mod literal;
mod python;
mod tokens;

pub(super) use javascript::{read as read_javascript, read_front_matter};
pub(super) use python::read as read_python;

#[cfg(test)]
mod tests {
    use crate::diagnostic::Findings;
    use crate::syntax::data::Document;
    use crate::syntax::source::Source;

    /// The texts at `path`, or `?` if code decides them.
    fn read(name: &str, script: &str, path: &str) -> String {
        let source = Source::new(name, script.to_owned());
        let document = Document::parse(source, &mut Findings::default()).unwrap();
        if document.root().is_computed_at(path) {
            return "?".to_owned();
        }
        let node = document.root().at(path);
        node.map_or(String::new(), |node| node.texts().join(" "))
    }

    #[test]
    fn python_gives_its_literals_and_marks_the_rest() {
        for (script, value) in [
            ("A = u'é\\u00e9' # A = 1", "éé"),
            ("\"\"\"\nA = 1\n\"\"\"", ""),
            ("A = 'x'\nA: str = r'\\d'", "\\d"),
            ("B = A = ('x'\n  \"y\")", "xy"),
            ("B = 'x/'\nA = B + \\\n  'y'", "x/y"),
            ("A = ('x',\n'y',); B = f(A=1)", "x y"),
            ("A = None\nif A == 1:\n  pass", ""),
            ("A = f'{B}/x'", "?"),
            ("A = 'x' if B else 'y'", "?"),
            ("A = '%s' % B", "?"),
            ("A = 1 + 2", "?"),
            ("A = 'x'\nif B:\n    A = 'y'", "?"),
            ("A = 'x'\nif B: A = 'y'", "?"),
            ("A = ['x']\nA.append('y')", "?"),
            ("A = 'x'\nA += 'y'", "?"),
            ("A = A", "?"),
            ("A = ('x'", "?"),
        ] {
            assert_eq!(read("a.py", script, "A"), value, "{script}");
        }
    }

    #[test]
    fn javascript_gives_its_literals_and_marks_the_rest() {
        let literal = [
            "export default {a: {b: 'x'}} // it's",
            "module.exports = {/* a: 1, */ 'a': {b: `x`}, c: /['{]/}",
            "const b = '\\u0078'\nconst c: C = {a: {b}}\nexport default c",
            "export default defineConfig({a: ({b: 'x'} satisfies A), f() {}});",
            "const s = {b: 'x'} as const; export default {a: {...s}, c: `${`{}`}`}",
            "const s = {c: ''}; export default {a: {b: s.c + 'x'}}",
            "module.exports = function (e) { e.on(() => { return 1 })\n return {a: {b: 'x'}} }",
            "export default async () => ({a: {b: 'x'}})",
            "export default function (e) {}\nexport const a = {b: 'x'};",
            "module.exports = () => {}; module.exports.a = {b: 'x'}",
            "export default {...other, a: {b: 'x'}}",
        ];
        let computed = [
            "export default {a: {b: 'x'}, ...other}",
            "export default {a: {b: process.env.B || 'x'}}",
            "export default {a: {b: `${c}/x`}}",
            "export default {a: make({b: 'x'})}",
            "const c = {a: {b: 'x'}}; if (d) { c.a.b = 'y' }\nexport default c",
            "export default () => { if (d) { return e }\n return {a: {b: 'x'}} }",
        ];
        let absent = ["export default {c: {a: {b: 'x'}}}"];
        for (scripts, value) in [(&literal[..], "x"), (&computed, "?"), (&absent, "")] {
            for script in scripts {
                assert_eq!(read("a.js", script, "a.b"), value, "{script}");
            }
        }
    }

    #[test]
    fn names_cannot_multiply_a_value_without_bound() {
        let mut script = String::from("A0 = 'x'\n");
        for level in 1..60 {
            script += &format!("A{level} = A{0} + A{0}\n", level - 1);
        }
        assert_eq!(read("a.py", &script, "A2"), "xxxx");
        assert_eq!(read("a.py", &script, "A59"), "?");
    }

    #[test]
    fn any_run_of_tokens_leaves_a_key_computed_or_absent() {
        let mut random = fastrand::Rng::with_seed(15);
        let pieces = "a async function return const as dict export default module.exports \
            = => . ... , : ; + / ` 'b' () {} [] ( ) { } \\ é";
        let pieces: Vec<&str> = pieces.split(' ').chain(["\n"]).collect();
        for _ in 0..10_000 {
            let count = random.usize(..7);
            let middle: Vec<&str> = (0..count)
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let middle = middle.join(" ");
            for (name, script) in [
                ("a.js", format!("export default {middle}")),
                ("a.js", format!("export default {{{middle}}}")),
                ("a.py", format!("a = {middle}")),
            ] {
                assert!(
                    ["", "?"].contains(&read(name, &script, "z").as_str()),
                    "{script}"
                );
            }
        }
    }
}
