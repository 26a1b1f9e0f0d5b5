"""A site for each of five real themes, whose first post uses the theme's components. Each function returns the built folder."""

import os
import shutil
import tempfile
from pathlib import Path

from test_built import URL, png, prose, run_node

TITLE = "Mending the `pump`"
# What every one of these generators reads in the same way.
COMMON = r"""
The area is $\pi r^2$ in all, and a tin costs $5 or $6.

$$
\frac{1}{3} + \sqrt{x}
$$

Type `$\alpha$` for that.

| Part | Price |
|:-:|--:|
| Valve | 12 |

<iframe src="https://www.youtube-nocookie.com/embed/abcdefghijk?start=30" title="The film"></iframe>
"""
TASKS = "- [x] Paint the shed\n- [ ] Oil the gate"
PANELS = {"Kettle": "Boil it for one minute.", "Stove": "Heat it in a small pan."}
BOX_TITLE, BOX_TEXT = "Hot surface", "Let the lid cool first."
CODE = "first_line = 1\nsecond_line = 2"
DIFF = ' [pump]\n-speed = "slow"\n+speed = "fast"'
DIAGRAM = "graph LR\n  Well --> Pump\n  Pump --> Tank"


def write_posts(blog, path, *parts, start="", front=""):
    """`path` has NAME for each post's name. The plain posts let the theme's own parts be told."""
    blog.put("atomgen.toml", f"url = '{URL}'\ntitle = 'Log'\nauthor = 'A'")
    for day, (name, title) in enumerate({"pump": TITLE, "knots": "Three knots", "stars": "Steering"}.items(), 1):
        blocks = [prose(name), *([COMMON, *parts] if name == "pump" else []), prose(title)]
        text = f"---\ntitle: {title}\ndate: 2024-03-0{day}\n{front}\n---\n\n{start}\n\n" + "\n\n".join(blocks) + "\n"
        blog.put(path.replace("NAME", name), text)


def write_pictures(blog, folder):
    for name in ("light", "dark"):
        blog.put(f"{folder}/{name}.png", "")
        (blog.root / folder / f"{name}.png").write_bytes(png())


def mkdocs_material(blog):
    write_posts(
        blog,
        "docs/blog/posts/NAME.md",
        *(f'=== "{label}"\n\n    {words}' for label, words in PANELS.items()),
        TASKS,
        f'!!! warning "{BOX_TITLE}"\n\n    {BOX_TEXT}',
        '??? tip "Folded"\n\n    Open me.',
        "Rain :material-weather-pouring: is due :smile: at noon. Press ++ctrl+alt+del++ then.",
        f'```python title="pump.py" linenums="1"\n{CODE}\n```',
        f"```diff\n{DIFF}\n```",
        f"```mermaid\n{DIAGRAM}\n```",
        "![Plan](light.png#only-light)\n![Plan](dark.png#only-dark)",
    )
    write_pictures(blog, "docs/blog/posts")
    blog.put("docs/index.md", "# Manual").put("docs/mathjax.js", "")
    blog.put(
        "mkdocs.yml",
        f"""site_name: Log
site_url: {URL}
repo_url: https://github.com/someone/log
edit_uri: edit/main/docs/
theme: {{name: material, font: false, features: [content.code.copy, content.action.edit]}}
plugins: [blog]
extra_javascript: [mathjax.js]
markdown_extensions:
  - admonition
  - attr_list
  - pymdownx.details
  - pymdownx.keys
  - pymdownx.arithmatex: {{generic: true}}
  - pymdownx.tabbed: {{alternate_style: true}}
  - pymdownx.tasklist: {{custom_checkbox: true}}
  - pymdownx.highlight: {{pygments_lang_class: true}}
  - pymdownx.emoji:
      emoji_index: !!python/name:material.extensions.emoji.twemoji
      emoji_generator: !!python/name:material.extensions.emoji.to_svg
  - pymdownx.superfences:
      custom_fences:
        - {{name: mermaid, class: mermaid, format: !!python/name:pymdownx.superfences.fence_code_format ''}}
""",
    )
    blog.run(os.environ["MKDOCS"], "build")
    return "site"


def vitepress(blog):
    group = "\n".join(f"```text [{label}]\n{words}\n```" for label, words in PANELS.items())
    write_posts(
        blog,
        "posts/NAME.md",
        f"::: code-group\n{group}\n:::",
        f"::: warning {BOX_TITLE}\n{BOX_TEXT}\n:::",
        "::: details Folded\nOpen me.\n:::",
        "Rain is due :smile: at noon.",
        f"```python:line-numbers\n{CODE}\n```",
        '```toml\n[pump]\nspeed = "slow" # [!code --]\nspeed = "fast" # [!code ++]\n```',
        start="# {{ $frontmatter.title }}",
    )
    blog.put("package.json", '{"type": "module"}').put("index.md", "# Manual")
    blog.put(".vitepress/config.js", "export default { base: '/b/', outDir: 'dist', markdown: { math: true } };")
    run_node(blog, "vitepress", "build")
    return "dist"


def docusaurus(blog):
    tabs = "".join(f'<TabItem value="{label}">\n{words}\n</TabItem>\n' for label, words in PANELS.items())
    write_posts(
        blog,
        "blog/NAME.mdx",
        f"<Tabs>\n{tabs}</Tabs>",
        TASKS,
        f":::warning[{BOX_TITLE}]\n{BOX_TEXT}\n:::",
        "<details>\n<summary>Folded</summary>\n\nOpen me.\n\n</details>",
        f'```python title="pump.py" showLineNumbers\n{CODE}\n```',
        f"```diff\n{DIFF}\n```",
        "<ThemedImage alt='Plan' sources={{light: '/b/light.png', dark: '/b/dark.png'}} />",
        start="".join(f"import {name} from '@theme/{name}';\n" for name in ("Tabs", "TabItem", "ThemedImage")),
    )
    write_pictures(blog, "static")
    blog.put("package.json", "{}").put(
        "docusaurus.config.js",
        """import math from 'remark-math';
        import katex from 'rehype-katex';
        const blog = { remarkPlugins: [math], rehypePlugins: [katex], feedOptions: { type: null } };
        export default { title: 'Log', url: 'https://blog.example', baseUrl: '/b/', onBrokenLinks: 'ignore',
          presets: [['classic', { docs: false, blog }]] };""",
    )
    run_node(blog, "docusaurus", "build", "--no-minify")
    return "build"


def starlight(blog):
    tabs = "".join(f'<TabItem label="{label}" icon="star">{words}</TabItem>\n' for label, words in PANELS.items())
    write_posts(
        blog,
        "src/content/docs/blog/NAME.mdx",
        f"<Tabs>\n{tabs}</Tabs>",
        TASKS,
        f":::caution[{BOX_TITLE}]\n{BOX_TEXT}\n:::",
        'Rain <Icon name="cloud-download" /> is due at noon.',
        f'```python title="pump.py"\n{CODE}\n```',
        f'```diff lang="toml"\n{DIFF}\n```',
        "```sh\npump --start\n```",
        '<img class="dark:sl-hidden" src="/b/light.png" alt="Plan" />\n'
        '<img class="light:sl-hidden" src="/b/dark.png" alt="Plan" />',
        start="import { Tabs, TabItem, Icon } from '@astrojs/starlight/components';",
    )
    write_pictures(blog, "public")
    blog.put("package.json", '{"type": "module"}').put(
        "astro.config.mjs",
        """import starlight from '@astrojs/starlight';
        import math from 'remark-math';
        import katex from 'rehype-katex';
        export default { site: 'https://blog.example', base: '/b', cacheDir: '.cache',
          markdown: { remarkPlugins: [math], rehypePlugins: [katex] },
          integrations: [starlight({ title: 'Log', pagefind: false })] };""",
    )
    blog.put(
        "src/content.config.js",
        """import { defineCollection } from 'astro:content';
        import { docsLoader } from '@astrojs/starlight/loaders';
        import { docsSchema } from '@astrojs/starlight/schema';
        export const collections = { docs: defineCollection({ loader: docsLoader(), schema: docsSchema() }) };""",
    )
    # Astro cannot compile a theme's components if node_modules is a link to another part of the disk.
    with tempfile.TemporaryDirectory(dir=Path(os.environ["NODE_MODULES"]).parent) as near:
        shutil.copytree(blog.root, near, dirs_exist_ok=True)
        blog.env["ASTRO_TELEMETRY_DISABLED"] = "1"
        blog.run("env", "--chdir", near, "../node_modules/.bin/astro", "build")
        shutil.copytree(f"{near}/dist", blog.root / "dist")
    return "dist"


def hexo_next(blog):
    tabs = "".join(f"<!-- tab {label} -->\n{words}\n<!-- endtab -->\n" for label, words in PANELS.items())
    write_posts(
        blog,
        "source/_posts/NAME.md",
        f"{{% tabs ways %}}\n{tabs}{{% endtabs %}}",
        TASKS,
        f"{{% note warning %}}\n#### {BOX_TITLE}\n{BOX_TEXT}\n{{% endnote %}}",
        f"```python pump.py\n{CODE}\n```",
        f"```diff\n{DIFF}\n```",
        f"{{% mermaid {DIAGRAM.replace('LR', 'LR %}')}\n{{% endmermaid %}}",
        "The manual says more.",
        "{% pdf /b/manual.pdf %}",
        front="mathjax: true",
    )
    dependencies = '{"hexo-renderer-marked": "*", "hexo-theme-next": "*"}'
    blog.put("package.json", f'{{"hexo": {{"version": "8.0.0"}}, "dependencies": {dependencies}}}')
    blog.put("_config.yml", f"url: {URL}\ntheme: next").put("source/manual.pdf", "%PDF")
    blog.put("_config.next.yml", "math: {mathjax: {enable: true}}\nmermaid: {enable: true}\npdf: {enable: true}")
    run_node(blog, "hexo", "generate")
    return "public"
