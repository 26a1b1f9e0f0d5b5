//! The generators' own tags for pictures, films and embeds of other sites. Entry point: [`html`].

use super::arguments::Arguments;
use super::caption::inline_markdown;
use super::context::TagContext;
use super::tag::{Family, Tag};
use crate::body::forms::page_of_player;
use crate::body::markdown::embeds::{link, start_tag};
use crate::syntax::iri::{self, SiteUrl};
use crate::syntax::paths;
use crate::syntax::xml::escaped;

/// Returns nothing for another tag, or if an argument is missing.
pub(super) fn html(
    tag: &Tag<'_>,
    arguments: &Arguments<'_>,
    context: &TagContext<'_>,
) -> Option<String> {
    let id = || arguments.get("id", 0);
    // An embed becomes a link, unless HTML is kept as it is.
    let player = |embed: &str| {
        if context.site.sanitize {
            let page = page_of_player(embed).unwrap_or_else(|| embed.to_owned());
            return link(&page, arguments.named("title").unwrap_or(&page));
        }
        let attributes = [("src", Some(embed)), ("allowfullscreen", Some(""))];
        start_tag("iframe", &attributes) + "</iframe>"
    };
    let bare_link = |address: String| link(&address, &address);
    Some(match tag.name {
        "figure" => figure(arguments)?,
        "img" => picture(arguments, |file| below_base(file, &context.site.url))?,
        "asset_img" => picture(arguments, |file| context.addresses.asset(file))?,
        "video" if tag.family == Family::Liquid => video(arguments, &context.site.url)?,
        "youtube" => player(&format!("https://www.youtube.com/embed/{}", id()?)),
        "vimeo" => player(&format!("https://player.vimeo.com/video/{}", id()?)),
        "iframe" => player(arguments.get("src", 0)?),
        "gist" => bare_link(match (arguments.get("url", 0)?, arguments.at(1)) {
            (full, _) if iri::scheme_of(full).is_some() => full.to_owned(),
            (user, Some(id)) if tag.family == Family::Hugo => {
                format!("https://gist.github.com/{user}/{id}")
            }
            (path, _) => format!("https://gist.github.com/{path}"),
        }),
        "x" | "tweet" | "twitter" if tag.family == Family::Hugo => {
            let user = arguments.named("user").unwrap_or("i");
            bare_link(format!("https://x.com/{user}/status/{}", id()?))
        }
        "instagram" => bare_link(format!("https://www.instagram.com/p/{}/", id()?)),
        _ => return None,
    })
}

fn below_base(file: &str, url: &SiteUrl) -> String {
    if file.starts_with('/') {
        url.rooted(file)
    } else {
        file.to_owned()
    }
}

/// `{% img class file width height caption %}`, of which only the file is needed.
fn picture(arguments: &Arguments<'_>, address_of: impl Fn(&str) -> String) -> Option<String> {
    let mut words = arguments.words();
    let address = address_of(words.find(|word| word.contains(['.', '/']))?);
    let after_sizes = words.skip_while(|word| word.parse::<u32>().is_ok());
    let caption = after_sizes.collect::<Vec<_>>().join(" ");
    // Hexo writes a title and a description as '"title" "description"'.
    const QUOTES: [char; 2] = ['"', '\''];
    let mut description = caption.as_str();
    if caption.starts_with(QUOTES) {
        description = caption.trim_matches(QUOTES).rsplit(QUOTES).next()?;
    }
    let attributes = [("src", Some(&*address)), ("alt", Some(description))];
    Some(start_tag("img", &attributes))
}

/// `{% video film.mp4 width height poster.png %}`
fn video(arguments: &Arguments<'_>, url: &SiteUrl) -> Option<String> {
    let is_film = |file: &&str| matches!(paths::split_extension(file).1, "mp4" | "webm" | "ogv");
    let files = arguments.words().filter(|word| word.contains('.'));
    let (films, posters): (Vec<_>, Vec<_>) = files.partition(is_film);
    let film = below_base(films.first()?, url);
    let poster = posters.first().map(|file| below_base(file, url));
    let attributes = [
        ("src", Some(&*film)),
        ("poster", poster.as_deref()),
        ("controls", Some("")),
    ];
    Some(start_tag("video", &attributes) + &link(&film, paths::name_of(&film)) + "</video>")
}

fn figure(arguments: &Arguments<'_>) -> Option<String> {
    let named = |key| arguments.named(key);
    let source = arguments.get("src", 0)?;
    // A theme's own `figure` may take other words first.
    if !source.contains(['.', '/']) {
        return None;
    }
    let attributes = [
        ("src", Some(source)),
        ("alt", named("alt").or(named("caption"))),
        ("width", named("width")),
        ("height", named("height")),
    ];
    let mut html = start_tag("img", &attributes);
    if let Some(target) = named("link") {
        html = start_tag("a", &[("href", Some(target))]) + &html + "</a>";
    }
    let title = named("title").map(|title| format!("<strong>{}</strong>", escaped(title)));
    let credit = named("attr").map(|text| match named("attrlink") {
        Some(target) => link(target, text),
        None => inline_markdown(text),
    });
    let parts = [title, named("caption").map(inline_markdown), credit];
    let caption = parts.into_iter().flatten().collect::<Vec<_>>().join(" ");
    if !caption.is_empty() {
        html += &format!("<figcaption>{caption}</figcaption>");
    }
    Some(format!("<figure>{html}</figure>"))
}
