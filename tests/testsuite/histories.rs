//! Random histories of a blog, against a model that knows which post is which.

use std::collections::{BTreeMap, HashSet};

use fastrand::Rng;

use crate::harness::{Blog, prose};

#[derive(Clone)]
struct Model {
    /// Stands in the post's `summary`, which plays no part in recognising it.
    serial: u64,
    file: String,
    title: String,
    day: u32,
    body: String,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Published,
    Draft,
    Deleted,
}

struct History {
    blog: Blog,
    random: Rng,
    counter: u64,
    ids: BTreeMap<u64, String>,
}

impl History {
    fn next(&mut self) -> u64 {
        self.counter += 1;
        self.counter
    }

    fn fresh(&mut self) -> Model {
        let serial = self.next();
        Model {
            serial,
            file: format!("p{serial}"),
            title: format!("T{serial}"),
            day: self.random.u32(1..28),
            body: prose(self.random.u64(..)),
            state: State::Published,
        }
    }

    /// One commit's worth of changes, to posts whose serial number has this `parity`, or to any.
    fn change(&mut self, posts: &mut Vec<Model>, parity: Option<u64>) {
        let mut open: Vec<usize> = (0..posts.len())
            .filter(|&index| parity.is_none_or(|parity| posts[index].serial % 2 == parity))
            .collect();
        self.random.shuffle(&mut open);
        let new = self.fresh();
        posts.extend(self.random.bool().then_some(new));
        for index in open.into_iter().take(2) {
            let (other, post) = (self.fresh(), &mut posts[index]);
            match (post.state, self.random.u8(..8)) {
                (State::Draft | State::Deleted, _) => post.state = State::Published,
                (_, 0) => post.state = State::Draft,
                (_, 1) => post.state = State::Deleted,
                (_, 2) => {
                    // A copy is rewritten in part, as it would be before it was published.
                    let copy = Model {
                        body: format!("{} {}", &post.body[..post.body.len() / 2], other.body),
                        ..other
                    };
                    posts.push(copy);
                }
                _ => {
                    let mut maybe = || self.random.bool();
                    post.file = if maybe() {
                        format!("moved/{}", other.file)
                    } else {
                        post.file.clone()
                    };
                    post.title = if maybe() {
                        other.title
                    } else {
                        post.title.clone()
                    };
                    post.day = if maybe() { other.day } else { post.day };
                    post.body = if maybe() {
                        format!("{} {}", &post.body[100..], &other.body[..100])
                    } else {
                        post.body.clone()
                    };
                }
            }
        }
    }

    /// Writes the posts, builds, and checks that no id has changed and that none is shared.
    fn build(&mut self, posts: &[Model]) {
        std::fs::remove_dir_all(self.blog.root.join("posts")).unwrap();
        self.blog.put("posts/README.md", "");
        for post in posts.iter().filter(|post| post.state != State::Deleted) {
            let front = format!(
                "title: {}\ndate: 2024-01-{:02}\nsummary: '{}'\ndraft: {}",
                post.title,
                post.day,
                post.serial,
                post.state == State::Draft
            );
            self.blog.post(&post.file, &front, &post.body);
        }
        let said = self
            .blog
            .move_to(
                &format!("https://h{}.example/", self.random.u8(..3)),
                "[feed]\nlimit = 0",
            )
            .run(0, &["build"]);
        let entries = self.blog.entries();
        assert_eq!(
            entries.len(),
            posts
                .iter()
                .filter(|post| post.state == State::Published)
                .count()
        );
        for entry in entries {
            let first = self
                .ids
                .entry(entry.summary.unwrap().value.parse().unwrap())
                .or_insert_with(|| entry.id.clone());
            assert_eq!(*first, entry.id, "{}", said.text);
        }
        assert_eq!(
            self.ids.values().collect::<HashSet<_>>().len(),
            self.ids.len(),
            "{}",
            said.text
        );
    }

    /// Two branches change different posts, and git merges their locks.
    fn merge(&mut self, base: &[Model]) -> Vec<Model> {
        self.blog.put("base.lock", self.blog.read("atomgen.lock"));
        let sides = [0, 1].map(|parity| {
            let mut side = base.to_vec();
            self.blog.put("atomgen.lock", self.blog.read("base.lock"));
            self.change(&mut side, Some(parity));
            self.build(&side);
            self.blog
                .put(&format!("{parity}.lock"), self.blog.read("atomgen.lock"));
            side
        });
        let style = if self.random.bool() {
            "--diff3"
        } else {
            "--no-diff3"
        };
        self.blog.put(
            "atomgen.lock",
            self.blog
                .try_git(&["merge-file", "-p", style, "0.lock", "base.lock", "1.lock"])
                .stdout,
        );
        let changed =
            (0..base.len()).map(|index| sides[(base[index].serial % 2) as usize][index].clone());
        changed
            .chain(sides.iter().flat_map(|side| side[base.len()..].to_vec()))
            .collect()
    }
}

#[test]
fn no_history_changes_or_shares_an_id() {
    let seeds = std::env::var("HISTORIES").map_or(12, |count| count.parse().unwrap());
    for seed in 0..seeds {
        println!("seed {seed}");
        let mut history = History {
            blog: Blog::new(""),
            random: Rng::with_seed(seed),
            counter: 0,
            ids: BTreeMap::new(),
        };
        let mut posts: Vec<Model> = (0..4).map(|_| history.fresh()).collect();
        history.build(&posts);
        for _ in 0..12 {
            if history.random.u8(..4) == 0 {
                posts = history.merge(&posts);
            } else {
                history.change(&mut posts, None);
            }
            history.build(&posts);
        }
    }
}
