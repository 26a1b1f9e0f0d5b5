//! How much speaks for a post being one that the lock knows. Entry point: [`weigh`].
//!
//! Each clue is worth points, and a pair needs more than [`NEEDED`]. `docs/ids.md` has the table.

use super::subject::{Subject, have_same_title, likeness};

/// Two readings that are fewer points apart are close, and the writer is asked.
pub(super) const MARGIN: i32 = 15;

const NEEDED: i32 = 50;
/// Enough that a post which has only just vanished wins over an equal one deleted long ago.
const NEEDED_IF_DELETED: i32 = 75;

const TITLE: i32 = 35;
const TIME: i32 = 35;
const DAY: i32 = 30;
const NAME: i32 = 20;
const PATH: i32 = 25;
/// A post that is edited while a copy of it is made must keep its id, though the copy is closer.
const STAYING: i32 = 60;
/// The points for a title or name that posts of other days have too.
const OF_A_SERIES: i32 = 10;
const SAME_TEXT: i32 = 145;
/// The points for the same text, if it has only a few words or other posts have it too.
const SAME_STOCK_TEXT: i32 = 60;
const OTHER_TEXT: i32 = -10;
const OTHER_LANGUAGE: i32 = -30;

/// Shares of text, in percent.
pub(super) const ALIKE: i32 = 40;
pub(super) const NEARLY_SAME: i32 = 85;

/// What the rest of the blog says about the clues of one pair.
#[derive(Default)]
pub(super) struct Context {
    pub is_deleted: bool,
    /// The most text that the post shares with another post, which is a template's.
    pub usual_likeness: i32,
    pub title_is_of_a_series: bool,
    pub name_is_of_a_series: bool,
    pub time_is_shared: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Evidence {
    /// The points beyond those needed. Only a pair that has some is ever chosen.
    pub points: i32,
    /// How alike the paths are. This only breaks ties, and never makes a pair by itself.
    pub preference: i32,
    /// Worth a question even if it has too few points.
    pub is_plausible: bool,
    pub same_time: bool,
    pub in_place: bool,
    pub other_language: bool,
}

pub(super) fn weigh(post: &Subject<'_>, record: &Subject<'_>, context: &Context) -> Evidence {
    let pair = Pair::new(post, record, context);
    let needed = if context.is_deleted {
        NEEDED_IF_DELETED
    } else {
        NEEDED
    };
    let mut points =
        pair.points_for_text() + pair.points_for_staying() + pair.points_for_labels() - needed;
    if pair.may_be_a_sequel() {
        // In the same file a revision is as likely, so there the id stays, with a question.
        points = points.min(if pair.in_place { MARGIN - 1 } else { 0 });
    }
    Evidence {
        points,
        preference: if points > 0 { pair.preference() } else { 0 },
        is_plausible: pair.is_plausible(),
        same_time: pair.same_time,
        in_place: pair.in_place,
        other_language: pair.has_other_language(),
    }
}

struct Pair<'a> {
    post: &'a Subject<'a>,
    record: &'a Subject<'a>,
    context: &'a Context,
    same_title: bool,
    same_time: bool,
    /// The same time in another zone counts too.
    same_day: bool,
    same_name: bool,
    same_text: bool,
    in_place: bool,
    /// Both texts are long enough to be recognised by.
    are_long: bool,
    likeness: i32,
    /// How far the likeness is the pair's own and not a template's, in percent.
    distinctness: i32,
}

impl<'a> Pair<'a> {
    fn new(post: &'a Subject<'a>, record: &'a Subject<'a>, context: &'a Context) -> Self {
        let (new, old) = (post.fingerprint, record.fingerprint);
        let same_time = post.published == record.published;
        let likeness = likeness(new, old);
        Self {
            post,
            record,
            context,
            same_title: have_same_title(new, old),
            same_time,
            same_day: same_time || post.day == record.day,
            same_name: post.name == record.name,
            same_text: new.has_same_body(old),
            in_place: post.file == record.file && !context.is_deleted,
            are_long: new.sketch.is_telling() && old.sketch.is_telling(),
            likeness,
            // The estimates are rough, so only a lead of 20 is beyond doubt.
            distinctness: ((likeness - context.usual_likeness) * 5).clamp(0, 100),
        }
    }

    fn points_for_text(&self) -> i32 {
        if self.likeness == 0 {
            return if self.are_long { OTHER_TEXT } else { 0 };
        }
        let (if_stock, if_distinct) = match (self.same_text, self.are_long) {
            (true, true) => (SAME_STOCK_TEXT, SAME_TEXT),
            (true, false) => (SAME_STOCK_TEXT, SAME_STOCK_TEXT),
            (false, _) => ((self.likeness - 45).max(0) / 2, 10 + self.likeness * 6 / 5),
        };
        if_stock + (if_distinct - if_stock) * self.distinctness / 100
    }

    /// The points for being where it was, on its day and with much of its text.
    fn points_for_staying(&self) -> i32 {
        if !(self.in_place && self.same_day && self.likeness >= ALIKE) {
            return 0;
        }
        let is_closest = self.likeness >= self.context.usual_likeness;
        match (is_closest, self.same_title, self.context.time_is_shared) {
            (true, _, _) | (false, true, false) => STAYING,
            // The parts of a series may share a template and a day, and pass their titles on.
            (false, true, true) => STAYING / 2,
            (false, false, _) => 0,
        }
    }

    /// The points for the title, the date and the path.
    fn points_for_labels(&self) -> i32 {
        let unless_of_a_series = |points, is_of_a_series| {
            if is_of_a_series && !self.same_day {
                OF_A_SERIES
            } else {
                points
            }
        };
        let title = unless_of_a_series(TITLE, self.context.title_is_of_a_series);
        let name = unless_of_a_series(NAME, self.context.name_is_of_a_series);
        let clues = [
            (self.same_title, title),
            (self.same_name, name),
            (self.same_day, if self.same_time { TIME } else { DAY }),
            (self.in_place, PATH),
            (self.has_other_language(), OTHER_LANGUAGE),
        ];
        let found = clues.into_iter().filter(|(holds, _)| *holds);
        found.map(|(_, points)| points).sum()
    }

    fn has_other_language(&self) -> bool {
        let languages = self.post.language.zip(self.record.language);
        languages.is_some_and(|(a, b)| a != b)
    }

    /// Next year's announcement is made from last year's, and shares most of its text.
    fn may_be_a_sequel(&self) -> bool {
        const SEASON: i64 = 80 * 86_400;
        if self.same_day || (self.same_text && self.are_long) {
            return false;
        }
        if self.context.is_deleted {
            return true;
        }
        let later_by = self.post.published.unix_seconds() - self.record.published.unix_seconds();
        // A wrong year that is corrected leaves the title alone, and hardly changes the text.
        let is_corrected = self.same_title && (self.in_place || self.likeness >= NEARLY_SAME);
        later_by > SEASON && self.post.series == self.record.series && !is_corrected
    }

    fn is_plausible(&self) -> bool {
        let context = self.context;
        let has_own_title = self.same_title && (self.same_day || !context.title_is_of_a_series);
        let has_own_text = self.likeness >= ALIKE && self.distinctness >= 50;
        if context.is_deleted {
            let is_nearly_same = has_own_text && self.likeness >= NEARLY_SAME;
            let has_more = self.same_day || self.same_name || has_own_text;
            return is_nearly_same || (has_own_title && has_more);
        }
        let has_own_time = self.same_time && !context.time_is_shared;
        // Mostly the same text is worth a question even where others have it too.
        let has_text = self.distinctness >= 50 || self.likeness >= 55;
        self.in_place || has_own_title || has_own_time || has_text
    }

    fn preference(&self) -> i32 {
        let (post, record) = (self.post, self.record);
        let language = i32::from(post.language == record.language) * 20;
        let folder = i32::from(post.folder == record.folder) * 10;
        language + folder + (post.path_likeness(record) / 10) as i32
    }
}
