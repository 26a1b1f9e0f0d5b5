//! The OPML 2.0 list of a site's feeds.

use crate::built::feeds::XML_MARK;
use crate::publish::planned_feed::{Plan, PlannedFeed};
use crate::syntax::iri::SiteUrl;
use crate::syntax::xml::Writer;

pub(in crate::publish) fn write(url: &SiteUrl, plan: &Plan, is_encrypted: bool) -> String {
    let title = |feed: &PlannedFeed| {
        if is_encrypted {
            "Encrypted feed".to_owned()
        } else {
            feed.head.title.plain().into_owned()
        }
    };
    let mut further: Vec<&PlannedFeed> = plan.further.iter().collect();
    // The order of their names would be a hint at those names.
    if is_encrypted {
        further.sort_by_key(|feed| &feed.path);
    }
    let outlines = |xml: &mut Writer| {
        for feed in std::iter::once(&plan.main).chain(further) {
            // OPML calls every kind of feed "rss".
            xml.start("outline")
                .attribute("type", "rss")
                .attribute("text", &title(feed))
                .attribute("title", &title(feed))
                .attribute("xmlUrl", url.below(&feed.path).as_str())
                .attribute("htmlUrl", url.as_str())
                .empty();
        }
    };
    let mut xml = Writer::document();
    xml.element(XML_MARK);
    xml.start("opml").attribute("version", "2.0");
    xml.children(|xml| {
        xml.start("head")
            .children(|xml| xml.start("title").text(&title(&plan.main)));
        xml.start("body").children(outlines);
    });
    xml.finish()
}
