//! What the parts of the writer share: the settings, and the HTML so far.

use crate::body::formulas::Converter;
use crate::body::markdown::addresses::Addresses;
use crate::body::markdown::held::Holder;
use crate::body::report::Reporter;
use crate::site::conventions::Dialect;

pub(in crate::body::markdown) struct WriteContext<'a> {
    pub dialect: &'a Dialect,
    pub sanitize: bool,
    pub addresses: &'a Addresses<'a>,
    pub reporter: &'a Reporter<'a>,
}

pub(super) struct Output {
    pub html: String,
    /// See [`Written`](crate::body::written::Written).
    pub needs_cleaning: bool,
    pub holder: Holder,
    pub formulas: Converter,
    /// Where each open element starts, with the attributes that were given above it.
    open: Vec<(usize, Option<String>)>,
    /// Where the element that ended last starts.
    previous: Option<usize>,
    attributes_of_next: Option<String>,
}

impl Output {
    pub(super) fn new(capacity: usize, holder: Holder) -> Self {
        Self {
            html: String::with_capacity(capacity),
            needs_cleaning: false,
            holder,
            formulas: Converter::default(),
            open: Vec::new(),
            previous: None,
            attributes_of_next: None,
        }
    }

    /// How many elements are open.
    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    pub(super) fn start_element(&mut self) {
        let attributes = self.attributes_of_next.take();
        self.open.push((self.html.len(), attributes));
    }

    #[inline]
    pub(super) fn end_element(&mut self) {
        let Some((start, attributes)) = self.open.pop() else {
            return;
        };
        self.previous = Some(start);
        if let Some(attributes) = attributes {
            self.give_to_previous(&attributes);
        }
    }

    /// Ends something that cannot be given attributes.
    pub(super) fn end_without_element(&mut self) {
        self.open.pop();
        self.forget_previous();
    }

    pub(super) fn forget_previous(&mut self) {
        self.previous = None;
    }

    pub(super) fn give_to_next(&mut self, attributes: String) {
        self.attributes_of_next = Some(attributes);
    }

    /// They come before the element's own, and so win over those in the cleaner.
    pub(super) fn give_to_previous(&mut self, attributes: &str) {
        // Taken, so that no run of lists can move a long element again and again.
        let Some(start) = self.previous.take() else {
            return;
        };
        let name = self.html.get(start..).and_then(|tag| tag.strip_prefix('<'));
        if let Some(length) = name.and_then(|name| name.find([' ', '>'])) {
            self.html.insert_str(start + 1 + length, attributes);
            self.needs_cleaning = true;
        }
    }
}
