//! Seeded histories of a blog, as a subscriber sees them.

use super::*;

/// Each step is followed by the hook and a host's build, or by a build on the writer's machine.
#[test]
fn no_history_gives_a_post_two_ids_or_an_id_two_posts() {
    for seed in 0..4 {
        let (mut site, mut random) = (Site::new(), fastrand::Rng::with_seed(seed));
        let mut seen = site.generate().ids(MAIN);
        let mut free_names = Vec::new();
        site.adopt();
        for step in 0..8 {
            let some = random.usize(..site.posts.len());
            match random.u8(..6) {
                0 => {
                    site.url = format!(
                        "https://host-{step}.example/{}",
                        ["", "blog/"][random.usize(..2)]
                    )
                }
                1 if site.posts.len() > 3 => free_names.push(site.posts.remove(some).name),
                2 | 3 => {
                    let name = format!("renamed-{step}");
                    free_names.push(std::mem::replace(&mut site.posts[some].name, name));
                }
                _ => site.add(
                    &free_names.pop().unwrap_or(format!("new-{step}")),
                    10 + step,
                ),
            }
            if random.bool() {
                site.hook();
                site.deploy();
            } else {
                site.publish();
            }
            for (title, id) in site.all_ids().into_iter().flatten() {
                let is_others = seen
                    .iter()
                    .any(|(other, known)| *known == id && *other != title);
                assert!(!is_others, "seed {seed}, step {step}: {title} took {id}");
                assert_eq!(
                    *seen.entry(title).or_insert(id.clone()),
                    id,
                    "seed {seed}, step {step}"
                );
            }
        }
    }
}
