//! The OPML 2.0 list of a site's feeds.

use super::plan::PlannedFeed;
use crate::config::Settings;
use crate::xml::Writer;

/// Shows that atomgen wrote the file.
pub(super) const MARK: &str = "<!-- Written by atomgen -->";

pub(super) fn write(settings: &Settings, feeds: &[&PlannedFeed]) -> String {
    let title = |feed: &PlannedFeed| {
        if settings.encryption.is_some() { "Encrypted feed".to_owned() } else { feed.head.title.plain().into_owned() }
    };
    let mut feeds = feeds.to_vec();
    // The order of their names would be a hint at those names.
    if let (Some(_), Some(further)) = (&settings.encryption, feeds.get_mut(1..)) {
        further.sort_by_key(|feed| &feed.path);
    }
    let mut xml = Writer::document();
    xml.element(MARK);
    xml.start("opml").attribute("version", "2.0").children(|xml| {
        xml.start("head")
            .children(|xml| xml.start("title").text(&feeds.first().map(|main| title(main)).unwrap_or_default()));
        xml.start("body").children(|xml| {
            for feed in &feeds {
                // OPML calls every kind of feed "rss".
                let outline = xml.start("outline").attribute("type", "rss").attribute("text", &title(feed));
                outline
                    .attribute("xmlUrl", settings.url.below(&feed.path).as_str())
                    .attribute("htmlUrl", settings.url.as_str())
                    .empty();
            }
        });
    });
    xml.finish()
}
