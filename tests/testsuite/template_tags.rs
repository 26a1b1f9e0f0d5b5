//! Liquid, shortcodes, MDX and links between posts.

use crate::harness::{Blog, Said, has, lacks, rendered};

/// The content of a post in a site of `generator` at `/base/`, beside a post `2024-01-01-other.md`.
fn expanded(generator: &str, extension: &str, body: &str) -> (String, Said) {
    let blog = Blog::empty();
    blog.move_to(
        "https://blog.example/base/",
        &format!("generator = '{generator}'\nposts = 'content'"),
    );
    blog.put(
        "_config.yml",
        "baseurl: /base\nrepo: https://git.example\npeople: [x, y]",
    )
    .put(
        "content/2024-01-01-other.md",
        "---\ntitle: Other one\nslug: other\n---\n",
    );
    for picture in ["content/a/f.png", "content/2024-02-02-a/p.png"] {
        blog.put(picture, "");
    }
    let said = blog
        .put(
            &format!("content/2024-02-02-a.{extension}"),
            format!("---\ntitle: a\nslug: a\nmood: calm\n---\n{body}\n"),
        )
        .build();
    (blog.content("a").replace("https://blog.example", ""), said)
}

#[track_caller]
fn gives(generator: &str, body: &str, html: &str) {
    let (content, said) = expanded(generator, "md", body);
    assert_eq!(content, html);
    said.lacks(&["warning"]);
}

#[test]
fn the_line_below_highlighted_code_is_a_paragraph() {
    let (content, _) = expanded(
        "jekyll",
        "md",
        "{% highlight c %}\nx\n{% endhighlight %}\nThen *this*.",
    );
    has(&content, &["</pre>", "<p>Then <em>this</em>.</p>"]);
    lacks(&content, &["<p></p>"]);
    let code = "{% highlight c %}\nx\n{% endhighlight %}";
    let (content, _) = expanded(
        "jekyll",
        "md",
        &format!("Above\n{code}\n{code}\nBelow\n\n<div>\n{code}\n    <b>b</b>\n</div>"),
    );
    has(&content, &["<p>Below</p>", "</pre>\n    <b>b</b>"]);
    assert_eq!(content.matches("<p>").count(), 2, "{content}");
}

#[test]
fn a_table_needs_no_head_under_jekyll() {
    let rows = "| a | b |\n| c | d | e |";
    let table = "<table>\n<tbody>\n<tr><td>a</td><td>b</td><td></td></tr>\n<tr><td>c</td><td>d</td><td>e</td></tr>\n</tbody>\n</table>";
    gives("jekyll", rows, table);
    gives(
        "jekyll",
        "<pre>a\n\n| b |\n\n</pre>",
        "<pre>a\n\n| b |\n\n</pre>",
    );
    lacks(
        &expanded("jekyll", "md", "| a |\n|---|\t\n| b |").0,
        &["<td>---"],
    );
    gives("hugo", rows, &format!("<p>{rows}</p>"));
    gives("jekyll", "| a |\nprose", "<p>| a |\nprose</p>");
    has(
        &expanded("jekyll", "md", "| a |\n|---|\n| b |").0,
        &["<th>a</th>", "<td>b</td>"],
    );
    gives("jekyll", "| `a|b` |", "<p>| <code>a|b</code> |</p>");
}

#[test]
fn every_spelling_of_a_link_to_a_post_gives_its_page_with_one_base_path() {
    for (generator, target) in [
        ("none", "2024-01-01-other.md#x"),
        ("none", "../content/2024-01-01-other.md#x"),
        ("zola", "@/2024-01-01-other.md#x"),
        ("pelican", "{filename}/2024-01-01-other.md#x"),
        ("hugo", "{{< relref \"2024-01-01-other#x\" >}}"),
        ("hugo", "{{% ref path=\"/2024-01-01-other.md#x\" %}}"),
        ("jekyll", "{% post_url 2024-01-01-other %}#x"),
        (
            "jekyll",
            "{{ site.url }}{{ site.baseurl }}/{% post_url 2024-01-01-other %}#x",
        ),
        (
            "jekyll",
            "{{ site.baseurl }}{% link content/2024-01-01-other.md %}#x",
        ),
        (
            "jekyll",
            "{{ site.baseurl }}{{ '/other/' | relative_url }}#x",
        ),
        (
            "jekyll",
            "{{ '/other/' | prepend: site.baseurl | absolute_url }}#x",
        ),
        (
            "jekyll",
            "{{ '/other/' | prepend: site.baseurl | prepend: site.url }}#x",
        ),
    ] {
        gives(
            generator,
            &format!("[o]({target})"),
            "<p><a href=\"/base/other/#x\">o</a></p>",
        );
    }
}

#[test]
fn a_link_to_what_is_no_post_is_guessed_with_a_warning() {
    let (content, said) = expanded(
        "jekyll",
        "md",
        "[a]({% link about.md %}) [p]({% link files/a.pdf %})",
    );
    has(&content, &["\"/base/about.html\"", "\"/base/files/a.pdf\""]);
    said.has(&["unknown-link", "a.md:6"]);
}

#[test]
fn liquid_runs_as_it_does_in_jekyll() {
    gives(
        "jekyll",
        "{{ page.mood | upcase }} {{ page.date | date: '%b %-d' }} {{ site.people | join: '+' }} {{ nil | default: 'd' }}",
        "<p>CALM Feb 2 x+y d</p>",
    );
    gives(
        "jekyll",
        "{% assign all = '1|2' | split: '|' %}{% for n in all reversed -%}\n  {{ n }}{% unless forloop.last %},{% endunless %}\n{%- endfor %}",
        "<p>2,1</p>",
    );
    gives(
        "jekyll",
        "{% if page.no %}a{% elsif page.mood == 'calm' and site.people contains 'y' %}b{% else %}c{% endif %}",
        "<p>b</p>",
    );
    gives(
        "jekyll",
        "{% capture x %}*{{ page.title }}*{% endcapture %}{% case page.mood %}{% when 'a', 'calm' %}{{ x }}{% endcase %}",
        "<p><em>a</em></p>",
    );
    gives(
        "jekyll",
        "`{{ page.mood }}` {% raw %}`{% if %} {{ x }}`{% endraw %}{% comment %}{% bad %}{% endcomment %}",
        "<p><code>calm</code> <code>{% if %} {{ x }}</code></p>",
    );
    gives(
        "jekyll",
        "{% highlight c linenos %}\n*a* < b\n\n{% raw %}{{ c }}{% endraw %}\n{% endhighlight %}",
        "<pre><code class=\"language-c\">*a* &lt; b\n\n{{ c }}\n</code></pre>",
    );
}

#[test]
fn liquid_is_as_lenient_as_jekylls() {
    for (body, text) in [
        (
            "{{ 19.99 | times: 2 }} {{ 0.1 | plus: 0.2 }} {{ 7 | divided_by: 2 }}",
            "39.98 0.3 3",
        ),
        (
            "{{ page.no | plus: 1 }} {{ 4 | times: 0.5 }} {{ 'né' | size }}",
            "1 2.0 2",
        ),
        (
            "{% if page.no contains 'a' or page.no == false %}a{% else %}b{% endif %}",
            "b",
        ),
        (
            "{% if false and true or true %}a{% else %}b{% endif %}",
            "b",
        ),
        (
            "{% assign empty_é =\t'x' %}{{ empty_é }} {{ 99999999999999999999 | size }}",
            "x 21",
        ),
        (
            "{% for n in (1..4) offset: 2 limit: 3 %}{{ n }}/{{ forloop.length }};{% endfor %}",
            "3/2;4/2;",
        ),
        (
            "{% for n in (1..9) %}{% if n > 3 %}{% break %}{% endif %}{% cycle 'a', 'b' %}{% endfor %}",
            "aba",
        ),
        (
            "{{ site.people | push: 1 | sort | where_exp: 'p', 'p != \"x\"' | join: '+' }}",
            "1+y",
        ),
    ] {
        gives("jekyll", body, &format!("<p>{text}</p>"));
    }
}

#[test]
fn kramdown_attributes_go_and_look_alikes_stay() {
    gives(
        "jekyll",
        "* Contents\n{:toc}\n\n[a](#){:target=\"_blank\"} and {:?} `x{: .y}`\n{: .note}",
        "<p><a href=\"/base/a/#\">a</a> and {:?} <code>x{: .y}</code></p>",
    );
    gives(
        "jekyll",
        "<div markdown=\"1\">\n*a*\n</div>",
        "<div>\n<p><em>a</em></p>\n</div>",
    );
}

#[test]
fn hugos_shortcodes_are_expanded_and_its_other_braces_are_text() {
    gives(
        "hugo",
        "{{< figure src=\"f.png\" alt=\"A \\\"b\\\"\" caption=\"1. *C* [d](e)\" >}}",
        "<figure><img src=\"/base/a/f.png\" alt=\"A &quot;b&quot;\"/><figcaption>1. <em>C</em> <a href=\"/base/a/e\">d</a></figcaption></figure>",
    );
    gives(
        "hugo",
        "{{< highlight go \"linenos=table\" >}}\n{{ .X }} {{</* y */>}}\n{{< /highlight >}}",
        "<pre><code class=\"language-go\">{{ .X }} {{&lt; y &gt;}}\n</code></pre>",
    );
    gives(
        "hugo",
        "{{< param mood >}} {{ .Title }}",
        "<p>calm {{ .Title }}</p>",
    );
    let (content, _) = expanded(
        "hugo",
        "md",
        "{{< youtube id=\"y1\" >}} {{< vimeo 22 >}} {{< gist user 33 >}}",
    );
    has(
        &content,
        &[
            "https://www.youtube.com/watch?v=y1",
            "https://vimeo.com/22",
            "https://gist.github.com/user/33",
        ],
    );
}

#[test]
fn hexos_tags_are_expanded_outside_code() {
    let (content, said) = expanded(
        "hexo",
        "md",
        "{% codeblock lang:js %}\n{{ a }}\n{% endcodeblock %}\n\n{% asset_img p.png A cat %} {% post_link 2024-01-01-other %} `{% x %}`\nnext",
    );
    has(
        &content,
        &[
            "language-js\">{{ a }}",
            "2024-02-02-a/p.png\" alt=\"A cat\"",
            "2024-01-01-other/\">Other one</a>",
            "<code>{% x %}</code><br/>",
        ],
    );
    said.lacks(&["warning"]);
}

#[test]
fn an_unknown_tag_goes_its_text_stays_and_its_line_is_named() {
    for (generator, body) in [
        ("jekyll", "\n{% box a %}*in*{% endbox %}"),
        ("hugo", "\n{{< box a=\"b\" >}}*in*{{< /box >}}"),
        ("zola", "\n{% box(a=\"b\") %}*in*{% end %}"),
        ("none", "\n{{% box %}}*in*{{% /box %}}"),
        ("pelican", "\n{% box %}*in*{% endbox %}"),
    ] {
        let (content, said) = expanded(generator, "md", body);
        assert_eq!(content, "<p><em>in</em></p>");
        said.has(&["a.md:7", "`box` is unknown"]);
    }
}

#[test]
fn braces_stay_where_the_generator_leaves_them() {
    let body = "{{ name }} `{% if %}` <code>{{< x >}}</code>\n\n```\n{{ site.url }}\n```";
    assert_eq!(
        rendered("", body),
        "<p>{{ name }} <code>{% if %}</code> <code>{{&lt; x &gt;}}</code></p>\n<pre><code>{{ site.url }}\n</code></pre>"
    );
    gives(
        "zola",
        "`{{closure}}` `{{/* a() */}}`",
        "<p><code>{{closure}}</code> <code>{{ a() }}</code></p>",
    );
}

#[test]
fn users_define_their_own_shortcodes() {
    let settings = "[shortcodes]\nnote = '**{{ args[0] }}** {{ by }}: {{ inner }} ({{ page.title }})'\nphoto = '![]({{ src }})'";
    assert_eq!(
        rendered(settings, "{{< note Hm by=\"<me>\" >}}*x*{{< /note >}}"),
        "<p><strong>Hm</strong> &lt;me&gt;: <em>x</em> (a)</p>"
    );
    assert_eq!(
        rendered(settings, "{% include photo.html src=\"/p.png\" %}"),
        "<p><img src=\"https://blog.example/p.png\" alt=\"\"/></p>"
    );
}

#[test]
fn mdx_loses_its_code_and_keeps_its_text() {
    let body = "import Tabs from '@theme/Tabs';\nimport cat from './cat.png';\nexport const x = {\n\n  a: 1 };\n\n\
                <Tabs onChange={() => a > b}>\n  <Tab>\n    Inner *text*\n\n    ```js\n    import y from 'y'; <B/>\n    ```\n  </Tab>\n</Tabs>\n\n\
                {/* hidden */}{frontmatter.mood} {1 + x} `{kept}` <Image src={cat} alt=\"Cat\" />\n\n:::tip\nWise\n:::\n\nimport duties are high";
    let (content, said) = expanded("astro", "mdx", body);
    has(
        &content,
        &[
            "<p>Inner <em>text</em></p>",
            ">import y from 'y'; &lt;B/&gt;\n",
            "calm",
            "<code>{kept}</code>",
            "[Picture: Cat]",
            "<strong>Tip</strong>",
            "import duties",
        ],
    );
    lacks(
        &content,
        &[
            "Tabs", "export", "a: 1", "hidden", "1 + x", ":::", "onChange",
        ],
    );
    said.has(&["`Tab`", "a.mdx:13"]).lacks(&["`Tabs`"]);
}

#[test]
fn what_markdown_meant_before_commonmark_is_kept() {
    gives(
        "jekyll",
        "<img src=\"/a.png\">\n*cap*",
        "<p><img src=\"/a.png\"/>\n<em>cap</em></p>",
    );
    gives(
        "jekyll",
        "<div>\nx\n</div>\n*y*",
        "<div>\nx\n</div>\n<p><em>y</em></p>",
    );
    gives(
        "jekyll",
        "[x](/my file.pdf) a[1](b or c)",
        "<p><a href=\"/my%20file.pdf\">x</a> a[1](b or c)</p>",
    );
    gives("jekyll", "p\n{: .x}\n\n*[HTML]: Hypertext", "<p>p</p>");
    has(
        &expanded("jekyll", "md", "| a | b |\n|---+---|\n| c | d |").0,
        &["<th>b</th>", "<td>c</td>"],
    );
    gives(
        "pelican",
        "    :::python\n    a < 1",
        "<pre><code class=\"language-python\">a &lt; 1\n</code></pre>",
    );
}

#[test]
fn mdx_keeps_markdown_in_elements_and_drops_every_module_statement() {
    let body = "import T from 't';\n\nexport const H = () => (\n  <b>x</b>\n);\n\n```mdx-code-block\nimport U from 'u';\n```\n\n\
        <details>\n  <summary>S</summary>\n  **bold** ![](@site/static/a.png)\n</details>\n\n\
        <TabItem label=\"macOS\">brew</TabItem>\n\n```js\nkept\n```";
    let (content, _) = expanded("docusaurus", "mdx", body);
    has(
        &content,
        &[
            "<strong>bold</strong>",
            "\"/base/a.png\"",
            "<strong>macOS</strong>",
            "language-js\">kept",
        ],
    );
    lacks(&content, &["export", "import", "mdx-code-block"]);
}

#[test]
fn a_formula_is_not_read_as_a_list_and_never_ends_inside_code() {
    let block = rendered("math = true", "$$\na\n+ b\n=\nc\n$$");
    has(&block, &["<math", "<mo>+</mo>"]);
    lacks(&block, &["<li", "<h1", "$"]);
    assert_eq!(
        rendered("math = true", "Pay $5 or `a$`."),
        "<p>Pay $5 or <code>a$</code>.</p>"
    );
}
