//! What an entry shows in place of things that a reader lacks. Both sources of a body use these.

use crate::syntax::iri::Parts;

/// The words of a link to the post's page, where that has something that the entry cannot.
pub(super) const PAGE_LABEL: &str = "[Shown on the site]";

/// Readers remove a checkbox, as they do every form control.
pub(super) fn tick(is_done: bool) -> &'static str {
    if is_done { "☑ " } else { "☐ " }
}

/// For a host's players, how their paths start and how the address of a film's page starts.
#[rustfmt::skip]
const PLAYERS: [(&str, &str, &str); 11] = [
    ("youtube.com", "/embed/", "https://www.youtube.com/watch?v="),
    ("youtube-nocookie.com", "/embed/", "https://www.youtube.com/watch?v="),
    ("player.vimeo.com", "/video/", "https://vimeo.com/"),
    ("dailymotion.com", "/embed/video/", "https://www.dailymotion.com/video/"),
    ("player.youku.com", "/embed/", "https://v.youku.com/v_show/id_"),
    ("loom.com", "/embed/", "https://www.loom.com/share/"),
    ("archive.org", "/embed/", "https://archive.org/details/"),
    ("embed.ted.com", "/talks/", "https://www.ted.com/talks/"),
    ("streamable.com", "/e/", "https://streamable.com/"),
    ("open.spotify.com", "/embed/", "https://open.spotify.com/"),
    ("tv.naver.com", "/embed/", "https://tv.naver.com/v/"),
];

/// The page of the film that a player at `address` shows. Outside a frame, players often refuse.
pub(super) fn page_of_player(address: &str) -> Option<String> {
    let parts = Parts::of(address);
    let host = parts.host().trim_start_matches("www.");
    let parameter = |name: &str| {
        let mut pairs = parts
            .query
            .split(['?', '&'])
            .filter_map(|pair| pair.split_once('='));
        pairs
            .find(|(key, value)| *key == name && !value.is_empty())
            .map(|(_, value)| value)
    };
    if host == "player.bilibili.com" {
        let id = parameter("bvid").map(str::to_owned);
        let id = id.or_else(|| Some(format!("av{}", parameter("aid")?)))?;
        return Some(format!("https://www.bilibili.com/video/{id}"));
    }
    // PeerTube runs on any host.
    if parts.path.starts_with("/videos/embed/") {
        return Some(address.replacen("/videos/embed/", "/videos/watch/", 1));
    }
    let (_, player, page) = PLAYERS.iter().find(|(known, ..)| *known == host)?;
    let id = parts.path.strip_prefix(player)?.trim_end_matches('/');
    Some(
        match (id, parameter("list"), parameter("start"), parameter("h")) {
            ("" | "videoseries", Some(list), ..) => {
                format!("https://www.youtube.com/playlist?list={list}")
            }
            ("" | "live_stream", ..) => return None,
            (_, _, Some(seconds), _) if host.starts_with("youtube") && seconds != "0" => {
                format!("{page}{id}&t={seconds}")
            }
            // The key of a film that Vimeo does not list.
            (.., Some(key)) if host.ends_with("vimeo.com") => format!("{page}{id}/{key}"),
            _ => format!("{page}{id}"),
        },
    )
}
