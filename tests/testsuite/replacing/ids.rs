//! Every subscriber keeps the ids that they have.

use super::*;
use crate::harness::{has, lacks};

const MOVED: &str = "http://www.moved.example/notes/";

/// A stand-in for `sha1 .Permalink`.
fn hashed(link: &str) -> String {
    uuid::Uuid::new_v5(&uuid::Uuid::NAMESPACE_URL, link.as_bytes())
        .urn()
        .to_string()
}

fn about(url: &str) -> Item {
    Item {
        title: "About".into(),
        link: format!("{url}about/"),
        number: 27,
    }
}

#[test]
fn ids_of_any_make_survive_a_rename_and_a_new_address() {
    let makes: [fn(&Item) -> String; 5] = [
        |item| item.link.clone(),
        |item| hashed(&item.link),
        |item| format!("{} is no IRI & \"quoted\"", item.number).replace('&', "&amp;"),
        |item| item.link.split_once("://").unwrap().1.to_owned(),
        |item| {
            let (host, path) = item
                .link
                .split_once("://")
                .unwrap()
                .1
                .split_once('/')
                .unwrap();
            format!("tag:{host},2020-03-{:02}:/{path}", item.number)
        },
    ];
    for make in makes {
        let mut site = Site::with(move |item| item.with_guid(&make(item)));
        site.more = Box::new(move |url, _| {
            let page = about(url);
            vec![("pages.xml".into(), rss(url, [page.with_guid(&make(&page))]))]
        });
        let before = (site.generate().all_ids(), site.ids("pages.xml"));
        site.adopt();
        site.post(3).name = "elsewhere".into();
        site.url = MOVED.into();
        site.publish();
        assert_eq!((site.all_ids(), site.ids("pages.xml")), before);
        assert_eq!(
            site.values(MAIN, "link")["Post 3"],
            format!("{MOVED}posts/elsewhere/")
        );
    }
}

#[test]
fn a_kept_guid_is_no_permalink_and_is_listed_for_the_way_out() {
    let mut site = Site::new();
    site.adopt();
    site.post(2).name = "two".into();
    let said = site.generate().blog.run(0, &["build", "--kept-ids"]);
    said.has(&["public/index.xml: \"Post 2\" keeps https://blog.example/posts/p2/ in place of https://blog.example/posts/two/"]);
    said.lacks(&["Post 1"]);
    has(
        &site.feed(MAIN),
        &["<guid isPermaLink=\"false\">https://blog.example/posts/p2/</guid>"],
    );
    has(
        &site.feed(MAIN),
        &["<guid>https://blog.example/posts/p1/</guid>"],
    );
}

#[test]
fn hundreds_of_feeds_in_two_styles_take_two_lines() {
    let mut site = Site::new();
    site.more = Box::new(|url, items| {
        let of_tag = |tag: usize| {
            let item = &items[tag % items.len()];
            [
                ("index.xml", item.usual()),
                ("mail.xml", item.with_guid(&hashed(&item.link))),
            ]
            .map(|(name, item)| (format!("tags/{tag}/{name}"), rss(url, [item])))
        };
        (0..100).flat_map(of_tag).collect()
    });
    let ids = |site: &Site| {
        (0..100)
            .map(|tag| ["index", "mail"].map(|name| site.ids(&format!("tags/{tag}/{name}.xml"))))
            .collect::<Vec<_>>()
    };
    let before = ids(site.generate());
    site.adopt();
    let lock = site.blog.read("atomgen.lock");
    assert_eq!(lock.lines().count(), 5 + 6, "{lock}");
    lacks(&lock, &["tags/2"]);
    site.url = MOVED.into();
    site.publish();
    assert_eq!(ids(&site), before);
}

#[test]
fn a_later_feed_shares_the_ids_or_keeps_those_that_it_brings() {
    let mut site = Site::new();
    let before = site.generate().ids(MAIN);
    site.adopt();
    site.url = MOVED.into();
    site.more = Box::new(|url, items| {
        let imported = items
            .iter()
            .map(|item| item.with_guid(&format!("episode-{}", item.number)));
        let usual = items.iter().map(Item::usual);
        vec![
            ("new/index.xml".into(), rss(url, usual)),
            ("podcast/index.xml".into(), rss(url, imported)),
        ]
    });
    let imported = site.generate().ids("podcast/index.xml");
    site.publish();
    assert_eq!(
        (site.ids("new/index.xml"), site.ids("podcast/index.xml")),
        (before, imported)
    );
}

#[test]
fn a_generator_that_changes_its_ids_changes_nobodys() {
    let mut site = Site::new();
    let mut before = site.generate().all_ids();
    site.adopt();
    site.template = Box::new(|item| item.with_guid(item.link.trim_end_matches('/')));
    site.add("p7", 7);
    site.publish();
    for ids in &mut before {
        ids.insert("Post 7".into(), format!("{URL}posts/p7/"));
    }
    assert_eq!(site.all_ids(), before);
}

#[test]
fn a_site_that_moves_before_its_settings_do_keeps_its_ids() {
    let mut site = Site::new();
    site.blog.put("atomgen.toml", format!("url = '{URL}'\n"));
    let before = site.generate().all_ids();
    site.adopt();
    site.url = "https://moved.example/".into();
    site.publish();
    assert_eq!(site.all_ids(), before);
}

#[test]
fn a_guid_that_two_items_share_is_not_recorded() {
    let mut site = Site::with(|item| item.with_guid(&format!("n{}", item.number.max(2))));
    site.adopt().has(&["several items have the id `n2`"]);
    site.publish();
    site.template = Box::new(|item| item.with_guid(&format!("n{}", item.number)));
    site.publish();
    let ids = site.ids(MAIN);
    assert_eq!((&*ids["Post 1"], &*ids["Post 2"]), ("n1", "n2"));
}

#[test]
fn a_new_post_at_an_old_ones_address_does_not_get_its_id() {
    let mut site = Site::new();
    site.adopt();
    site.post(3).name = "elsewhere".into();
    site.publish();
    site.add("p3", 9);
    site.publish();
    let ids = site.ids(MAIN);
    assert_eq!(ids["Post 3"], format!("{URL}posts/p3/"));
    assert_ne!(ids["Post 9"], ids["Post 3"]);
}

#[test]
fn a_post_that_had_left_the_feed_comes_back_with_its_id() {
    let mut site = Site::with(|item| {
        if item.number == 1 {
            String::new()
        } else {
            item.usual()
        }
    });
    site.adopt();
    site.post(1).name = "revised".into();
    site.template = Box::new(Item::usual);
    site.publish();
    assert_eq!(site.ids(MAIN)["Post 1"], format!("{URL}posts/p1/"));
}

#[test]
fn a_guid_that_the_writer_chose_wins_over_the_rule() {
    let chosen = "https://earlier.example/posts/p7/";
    let mut site = Site::with(move |item| {
        if item.number == 7 {
            item.with_guid(chosen)
        } else {
            item.usual()
        }
    });
    site.adopt();
    site.add("p7", 7);
    site.hook();
    site.publish();
    assert_eq!(site.ids(MAIN)["Post 7"], chosen);
}

#[test]
fn the_hook_and_the_build_do_not_undo_each_other() {
    let mut site = Site::new();
    site.adopt();
    site.add("p7", 7);
    site.hook();
    let lock = site.blog.read("atomgen.lock");
    has(&lock, &["expected=https://blog.example/posts/p7/"]);
    site.publish();
    site.hook();
    assert_eq!(site.blog.read("atomgen.lock"), lock);
}

#[test]
fn a_union_merge_with_a_branch_from_before_the_switch_loses_no_id() {
    let mut site = Site::new();
    let before = site.generate().all_ids();
    site.blog.run(0, &["build", "--built", "public"]);
    let older = site.blog.read("atomgen.lock");
    has(&older, &["version 1"]);
    site.adopt();
    let newer = site.blog.read("atomgen.lock");
    site.blog
        .put("atomgen.lock", [older, newer.clone(), newer].concat());
    site.post(3).name = "elsewhere".into();
    site.url = MOVED.into();
    site.publish();
    assert_eq!(site.all_ids(), before);
    assert_eq!(site.blog.read("atomgen.lock").lines().count(), 5 + 5);
}

#[test]
fn a_wrong_guess_of_the_hook_does_not_replace_what_a_host_has_published() {
    let mut site = Site::new();
    site.adopt();
    site.add("p7", 7);
    site.post(7).page = Some("by-a-plugin".into());
    site.deploy();
    let published = site.all_ids();
    site.hook();
    site.deploy();
    assert_eq!(site.all_ids(), published);
}

#[test]
fn a_preview_has_the_published_ids_and_records_none() {
    let mut site = Site::new();
    site.adopt();
    site.add("p7", 7);
    site.hook();
    site.post(7).name = "seven".into();
    site.deploy();
    let (published, lock) = (site.all_ids(), site.blog.read("atomgen.lock"));
    site.url = "https://preview.example/".into();
    site.generate().edit("hugo.toml", &site.url, URL);
    site.blog.run(0, &["build", "--url", &site.url]);
    assert_eq!(
        (site.all_ids(), site.blog.read("atomgen.lock")),
        (published, lock)
    );
}

#[test]
fn a_starters_host_leaves_the_links_and_can_be_corrected_without_repeats() {
    let mut site = Site::new();
    site.url = "https://starter.example/".into();
    let before = site.generate().all_ids();
    let set_url = |url| {
        site.blog.put(
            "atomgen.toml",
            format!("url = '{url}'\nbuilt.replace = true\n"),
        )
    };
    set_url(URL);
    site.blog
        .run(0, &["build"])
        .has(&["ids-not-kept", "set `url` to that host"]);
    assert_eq!(
        site.values(MAIN, "link")["Post 2"],
        format!("{URL}posts/p2/")
    );
    set_url(&site.url);
    site.adopt();
    set_url(URL);
    site.publish().lacks(&["ids-not-kept"]);
    assert_eq!(
        site.values(MAIN, "link")["Post 2"],
        format!("{URL}posts/p2/")
    );
    site.url = URL.into();
    site.publish();
    assert_eq!(site.all_ids(), before);
}

#[test]
fn adopting_tells_the_hook_where_pages_are_or_says_that_it_cannot() {
    let mut site = Site::new();
    let place = |site: &mut Site| {
        for post in &mut site.posts {
            post.page = Some(format!("by-the-theme/{}", post.name));
        }
    };
    place(&mut site);
    site.adopt().lacks(&["no-rule"]);
    has(
        &site.blog.read("atomgen.toml"),
        &["permalink = \"/posts/by-the-theme/{slug}/\""],
    );
    site.add("p7", 7);
    place(&mut site);
    site.hook();
    site.post(7).name = "seven".into();
    place(&mut site);
    site.deploy();
    assert_eq!(
        site.ids(MAIN)["Post 7"],
        format!("{URL}posts/by-the-theme/p7/")
    );

    let mut site = Site::new();
    site.posts
        .iter_mut()
        .for_each(|post| post.page = Some(hashed(&post.name)[9..17].into()));
    site.adopt().has(&["the hook cannot record"]);
    site.add("p7", 7);
    site.hook();
    lacks(&site.blog.read("atomgen.lock"), &["expected="]);
}

#[test]
fn a_host_warns_of_an_id_that_the_hook_could_not_record() {
    let mut site = Site::with(|item| item.with_guid(&hashed(&item.link)));
    site.adopt();
    site.add("p7", 7);
    site.hook();
    site.blog.env.push(("CI", "true".into()));
    let said = site.generate().blog.run(0, &["build"]);
    said.has(&["lock-behind", "p7.md", "run the generator"]);
}

#[test]
fn posts_without_a_page_do_not_hide_the_rule() {
    let site = Site::new();
    let pages = site.generate().blog.root.join("public/posts");
    for name in ["p1", "p2"] {
        fs::remove_dir_all(pages.join(name)).unwrap();
    }
    let said = site.blog.run(0, &["adopt", "--built", "public"]);
    said.has(&["as before: https://blog.example{path}"]);
}
