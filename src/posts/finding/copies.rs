//! Which of two pages that both show a post is the one that the site publishes.
//!
//! A built folder may hold a page from an earlier address, or a fuller one for members.

/// Two pages that show the same text differ by fewer percent of the post's sample than this.
const FULLER_BY: usize = 20;

/// What speaks for a page, the strongest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Standing {
    /// It does not ask search engines to stay away.
    pub is_public: bool,
    /// The site's sitemap lists it, or there is none.
    pub is_in_sitemap: bool,
    /// It is at the address that the post or the generator's rule gives.
    pub is_at_address: bool,
    /// It has the whole name of the post's file, with any date in that.
    pub has_whole_name: bool,
    pub has_name: bool,
    /// It lies in one folder with the pages of other posts.
    pub is_among_posts: bool,
}

/// One page of a post.
#[derive(Clone, Copy)]
pub(super) struct Version {
    pub standing: Standing,
    /// How much of the post's sample it has, in percent.
    pub share: usize,
}

impl Version {
    /// Whether they differ in anything besides the folders that they lie in.
    pub(super) fn differs_clearly(self, other: Self) -> bool {
        let is_among_posts = other.standing.is_among_posts;
        Standing {
            is_among_posts,
            ..self.standing
        } != other.standing
    }

    /// Whether `fuller` has a real part of the post that this page lacks.
    pub(super) fn shows_less_than(self, fuller: Self) -> bool {
        fuller.share >= self.share + FULLER_BY
    }

    pub(super) fn beats(self, other: Self) -> bool {
        let (own, others) = (self.standing, other.standing);
        if own.is_public == others.is_public {
            // If the page at the post's own address is the shorter one, the rest is for members.
            let withholds = |shorter: Self, fuller: Self| {
                shorter.standing.is_at_address && shorter.shows_less_than(fuller)
            };
            if withholds(self, other) || withholds(other, self) {
                return own.is_at_address;
            }
        }
        own > others
    }
}
