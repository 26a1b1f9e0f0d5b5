//! The site's own includes, shortcodes and data files.

use crate::harness::{Blog, Said, has, lacks};

/// A site of `generator` with these files, and a post `a`.
fn site(generator: &str, files: &[(&str, &str)], body: &str) -> Blog {
    let blog = Blog::empty();
    blog.configure(&format!("generator = '{generator}'\nposts = 'content'"));
    for (path, text) in files {
        blog.put(path, text);
    }
    let front = "title: a\nslug: a\ndate: 2024-02-02\nmood: calm";
    blog.put(
        "content/2024-02-02-a.md",
        format!("---\n{front}\n---\n{body}\n"),
    );
    blog
}

fn built(generator: &str, files: &[(&str, &str)], body: &str) -> (String, Said) {
    let blog = site(generator, files, body);
    let said = blog.build();
    (blog.content("a").replace("https://blog.example", ""), said)
}

#[track_caller]
fn gives(generator: &str, files: &[(&str, &str)], body: &str, html: &str) {
    let (content, said) = built(generator, files, body);
    said.lacks(&["warning"]);
    assert_eq!(content, html);
}

#[test]
fn jekylls_includes_get_their_arguments_and_share_the_posts_variables() {
    let files = [
        ("_config.yml", "includes_dir: parts"),
        (
            "parts/outer.html",
            "{% assign seen = include.n | plus: 1 %}{% include sub/inner.md word=include.word %}{{ include.n }}",
        ),
        (
            "parts/sub/inner.md",
            "*{{ include.word }}*{{ include.n }}{{ word }} {{ page.mood }} ",
        ),
        ("content/beside.txt", "Beside."),
    ];
    let body = "{% assign file = 'outer' %}{% include {{ file }}.html word='it\\'s' n=2 %} {{ seen }} \
                {% include_relative beside.txt %}";
    gives(
        "jekyll",
        &files,
        body,
        "<p><em>it’s</em> calm 2 3 Beside.</p>",
    );
}

#[test]
fn data_files_keep_their_order_and_their_folders() {
    let files = [
        (
            "_data/teas.yml",
            "sencha: {cups: 2}\nassam: {cups: 10}\nmate: {cups: 1}",
        ),
        ("_data/shop/open hours.json", r#"["9", "17"]"#),
    ];
    let body = "{% for tea in site.data.teas %}{{ tea[0] }}={{ tea[1].cups }} {% endfor %}\
                {{ site.data.teas.size }} {{ site.data.shop.open_hours | join: '-' }}";
    gives(
        "jekyll",
        &files,
        body,
        "<p>sencha=2 assam=10 mate=1 3 9-17</p>",
    );
}

#[test]
fn a_variable_that_jekyll_leaves_empty_too_gets_no_warning() {
    let (content, said) = built("jekyll", &[], "a{{ page.none }}{{ none }}b");
    assert_eq!(content, "<p>ab</p>");
    said.has(&["`{{ page.none }}` has no value"])
        .lacks(&["warning"]);
    for (generator, body) in [
        ("jekyll", "{{ site.none }}"),
        ("jekyll", "{{ page.last_modified_at }}"),
        ("eleventy", "{{ none }}"),
    ] {
        built(generator, &[], body)
            .1
            .has(&["warning[unknown-tag]", "--built"]);
    }
}

#[test]
fn markdownify_renders_within_html() {
    let files = [(
        "_includes/note.html",
        "<aside>{{ include.text | markdownify | strip }}</aside>",
    )];
    let body = "{% include note.html text='A [link](/b/).' %}";
    gives(
        "jekyll",
        &files,
        body,
        "<aside><p>A <a href=\"/b/\">link</a>.</p></aside>",
    );
}

#[test]
fn an_include_that_fails_is_unknown_and_the_post_goes_on() {
    let twice = "Half{% include x.html %}{% include x.html %}";
    let endless = "Half{% for a in (1..999) %}{% for b in (1..999) %}{% endfor %}{% endfor %}";
    for (text, reason) in [
        ("Half{% include gone.html %}", "no such file"),
        (
            "Half{% for post in site.posts %}{{ post.url }}{% endfor %}",
            "`site.posts`",
        ),
        ("Half{{ site.data.table[0] }}", "`site.data.table`"),
        ("Half{% if a &&& %}{% endif %}", "cannot be read"),
        (twice, "limits"),
        (endless, "limits"),
    ] {
        let files = [("_includes/x.html", text), ("_data/table.csv", "a,b")];
        let body = "\n{% include x.html src='/p.png' %} {{ page.mood }}";
        let (content, said) = built("jekyll", &files, body);
        assert_eq!(content, "<p><img src=\"/p.png\" alt=\"\"/> calm</p>");
        said.has(&[
            "a.md:8",
            "`include x.html` cannot be used",
            reason,
            "--built",
        ]);
    }
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_site_is_read() {
    let outside = tempfile::tempdir().unwrap();
    let file = outside.path().join("far.yml");
    std::fs::write(&file, "word: Far away").unwrap();
    let climb = format!("{}{}", "../".repeat(20), file.display());
    let body = format!(
        "{{% include {climb} %}} {{% include_relative {climb} %}} {{% include link.html %}} \
         {{% include folder/far.yml %}} {{{{ site.data.link.word }}}} \
         {{% include ../.git/notes %}} {{% include_relative ../.env %}} \
         {{% include near.html %}}"
    );
    let files = [
        ("_includes/real.html", "Near by"),
        ("_data/a.yml", ""),
        (".git/notes", "Far away"),
        (".env", "Far away"),
    ];
    let blog = site("jekyll", &files, &body);
    let link = |target: &std::path::Path, name| {
        std::os::unix::fs::symlink(target, blog.root.join(name)).unwrap();
    };
    link(&file, "_includes/link.html");
    link(&file, "_data/link.yml");
    link(outside.path(), "_includes/folder");
    link("real.html".as_ref(), "_includes/near.html");
    blog.build()
        .has(&["`include link.html`", "`site.data.link`"]);
    has(&blog.content("a"), &["Near by"]);
    lacks(&blog.content("a"), &["Far away"]);
}

#[test]
fn a_changed_include_changes_the_entry_and_the_hook_reads_the_staged_one() {
    let blog = site(
        "jekyll",
        &[("_includes/x.md", "First")],
        "{% include x.md %}",
    );
    blog.build();
    blog.put("_includes/x.md", "Second").build();
    assert_eq!(blog.content("a"), "<p>Second</p>");
    blog.git(&["init", "-q"]);
    blog.commit_all();
    blog.put("_includes/x.md", "Staged").git(&["add", "."]);
    blog.put("_includes/x.md", "Unstaged")
        .run(0, &["hook", "run"]);
    has(&blog.git(&["show", ":public/feed.atom"]), &["Staged"]);
}

#[test]
fn zolas_shortcodes_are_read_as_tera() {
    let files = [
        (
            "config.toml",
            "base_url = 'https://blog.example'\ntheme = 't'\n[extra]\nwho = 'Al & Bo'",
        ),
        (
            "templates/macros.html",
            "{% macro bold(word) %}<b>{{ word }}</b>{% endmacro bold %}",
        ),
        (
            "templates/shortcodes/quote.html",
            "{% import 'macros.html' as m %}<blockquote>\n\n    {{ body | markdown(inline=true) | safe }} \
             *{{ m::bold(word=config.extra.who) }}* {{ by | default(value='nobody') }} {{ nth }}</blockquote>",
        ),
        (
            "themes/t/templates/shortcodes/list.md",
            "{% for file in files %}{% if file is ending_with('.pdf') and on %}\
             [{{ file | replace(from='.pdf', to='') }}]({{ get_url(path=file) }}) {{ on }}{% endif %}{% endfor %}",
        ),
    ];
    gives(
        "zola",
        &files,
        "{% quote() %}\n*Hot*\n{% end %}\n\n{{ list(files=[\"a.pdf\", \"b.txt\"],on=true) }}",
        "<blockquote>\n\n    <em>Hot</em> *<b>Al &amp; Bo</b>* nobody 1</blockquote>\n\
         <p><a href=\"/a.pdf\">a</a> true</p>",
    );
}

#[test]
fn a_shortcode_that_needs_zola_itself_is_unknown() {
    for (text, reason) in [
        ("{{ resize_image(path=path).url }}", "resize_image"),
        (
            "{% for a in range(999) %}{% for b in range(999) %}{% endfor %}{% endfor %}",
            "too much",
        ),
        ("{% if %}", "syntax error in line 1"),
        (
            &format!("{{{{ a{} }}}}", ".b".repeat(99_999)),
            "too long a chain",
        ),
        (&"{% if a %}{% elif b %}".repeat(9999), "too long a chain"),
    ] {
        let files = [("templates/shortcodes/x.html", text), ("static/p.png", "")];
        let (content, said) = built("zola", &files, "{{ x(path=\"/p.png\") }}");
        assert_eq!(content, "<p><img src=\"/p.png\" alt=\"\"/></p>");
        said.has(&["`x` cannot be used", reason]);
    }
}

#[test]
fn the_longest_chains_that_are_allowed_fit_the_stack() {
    let branches = "{% elif a %}".repeat(200);
    let sum = "+1".repeat(200);
    let text = [
        "{% if a %}",
        &branches,
        "{% else %}{{ 1",
        &sum,
        " }}{% endif %}",
    ]
    .concat();
    gives(
        "zola",
        &[("templates/shortcodes/x.md", &text)],
        "{{ x() }}",
        "<p>201</p>",
    );
}

#[test]
fn a_macro_that_the_site_lacks_gets_a_stand_in() {
    let (content, said) = built("eleventy", &[], "{{ cards.draw(1) }}");
    has(&content, &["[Shown on the site]"]);
    said.has(&["`cards.draw(1)`", "--built"]);
}

#[test]
fn eleventys_includes_are_liquid_or_nunjucks() {
    let files = [
        ("_data/shop.json", r#"{"teas": {"sencha": 2, "assam": 1}}"#),
        ("_includes/own.liquid", "[{{ word }}{{ outer }}]"),
        (
            "_includes/teas.njk",
            "{% for tea, cups in shop.teas %}{{ tea | upper }}{{ cups }} {% endfor %}{{ outer }} {{ mood }}",
        ),
        (
            "_includes/forms.njk",
            "{% macro twice(word) %}{{ word }}{{ word }}{% endmacro %}",
        ),
    ];
    let body = "{% assign outer = 'o' %}{% include 'own', word: 'a' %} {% render 'own' with 'b' as word %} \
                {% include \"teas.njk\" %} {% from 'forms.njk' import twice %}{{ twice(mood) }}";
    gives(
        "eleventy",
        &files,
        body,
        "<p>[ao] [b] SENCHA2 ASSAM1 o calm calmcalm</p>",
    );
}

#[test]
fn included_code_is_a_block_of_code() {
    gives(
        "pelican",
        &[("content/code/a.py", "one\n*two* < 3\nthree\n")],
        "{% include_code a.py lang:python lines:2-2 My title %}",
        "<p>My title</p><pre><code class=\"language-python\">*two* &lt; 3\n</code></pre>",
    );
}

#[test]
fn a_shortcode_that_gives_an_argument_a_default_keeps_the_argument() {
    let template = "{% set kind = kind | default(value='info') -%}\n\
        {% if true %}{% set text = text | default(value=page.title) %}{{ kind }}: {{ text }}{% endif %}";
    let files = [
        ("config.toml", ""),
        ("templates/shortcodes/n.html", template),
    ];
    let body = "{{ n(kind='tip', text='Soak') }}, {{ n() }}";
    gives("zola", &files, body, "<p>tip: Soak, info: a</p>");
}

#[test]
fn zolas_components_get_stand_ins() {
    let body = "{% <ui.card title='Ada' n={3}> %}\nHer words.\n{% </ui.card> %}\n\n\
        {{ <pic src='https://o.example/a.png' /> }} {{ <clock/> }} `{{ <shown /> }}`";
    let (content, said) = built("zola", &[("config.toml", "")], body);
    has(
        &content,
        &["Ada</", "Her words.", "src=\"https://o.example/a.png\""],
    );
    assert_eq!(content.matches(['{', '}']).count(), 4, "{content}");
    said.has(&["warning", "`ui.card`", "`clock`", "--built"]);
}

#[test]
fn a_value_that_holds_itself_or_is_doubled_again_and_again_ends_the_template() {
    let cycle = "{% set b = namespace() %}{% set b.inner = [b] %}";
    let doubled = format!("{{% set b = 1 %}}{}", "{% set b = [b, b] %}".repeat(40));
    let in_loop = |step: &str| {
        let turn = format!("{{% set n.b = {step} %}}");
        format!(
            "{{% set n = namespace(b=[1]) %}}{{% for _ in range(9999) %}}{turn}{{% endfor %}}{{{{ n ~ '' }}}}"
        )
    };
    let templates = [
        format!("{cycle}{{{{ b }}}}"),
        format!("{cycle}{{{{ b | upper }}}}"),
        format!("{doubled}{{{{ b }}}}"),
        format!("{doubled}{{{{ b == b }}}}"),
        in_loop("[n.b]"),
        in_loop("{'l': n.b, 'r': n.b}"),
        format!("{{{{ {}1{} }}}}", "[".repeat(9), "] * 99".repeat(9)),
        "{% macro m(b) %}{{ m([b] * 99) if b | string }}{% endmacro %}{{ m(1) }}".to_owned(),
    ];
    for template in &templates {
        let files = [
            ("config.toml", ""),
            ("templates/shortcodes/n.html", template),
        ];
        let (_, said) = built("zola", &files, "{{ n() }}");
        said.has(&["it does too much work"]);
    }
    let blog = Blog::new("[templates]\nentry = 'entry.html'");
    blog.post("a", "", "Text.").put("entry.html", &templates[0]);
    blog.refuse().has(&["too much work", "entry.html:1"]);
}
