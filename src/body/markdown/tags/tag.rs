//! A text as a tree of template tags and the text between them.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// `{% name … %}`
    Liquid,
    /// `{{ expression }}`
    Output,
    /// `{{< name … >}}` and `{{% name … %}}`
    Hugo,
    /// `{{ name(…) }}` and `{% name(…) %}`
    Zola,
}

#[derive(Debug)]
pub(super) enum Piece<'a> {
    Text(&'a str),
    Tag(Tag<'a>),
}

#[derive(Debug)]
pub(super) struct Tag<'a> {
    pub family: Family,
    pub name: &'a str,
    pub arguments: &'a str,
    /// The whole tag, with its braces.
    pub written: &'a str,
    pub offset: usize,
    /// What stands between it and its end tag, if it has one.
    pub inner: Option<Vec<Piece<'a>>>,
    /// It writes nothing but blanks, which Liquid then leaves out.
    pub is_silent: bool,
    /// Levels of blocks in it, its own included.
    pub height: usize,
}

impl<'a> Tag<'a> {
    pub(super) fn is_include(&self) -> bool {
        let names = ["include", "include_relative", "include_cached", "render"];
        self.family == Family::Liquid && names.contains(&self.name)
    }

    /// The file of `{% include figure.html … %}`, which is what tells one include from another.
    pub(super) fn included_file(&self) -> Option<&'a str> {
        if !self.is_include() {
            return None;
        }
        let first = self.arguments.split_whitespace().next()?;
        Some(first.trim_matches(['"', '\'', ',']))
    }

    /// Makes it a block.
    pub(super) fn enclose(&mut self, inner: Vec<Piece<'a>>) {
        let (mut height, mut is_silent) = (0, true);
        for piece in &inner {
            match piece {
                Piece::Text(text) => is_silent &= text.trim().is_empty(),
                Piece::Tag(tag) => {
                    is_silent &= tag.is_silent;
                    height = height.max(tag.height);
                }
            }
        }
        if matches!(self.name, "if" | "unless" | "case" | "for") {
            self.is_silent = is_silent;
        }
        self.height = height + 1;
        self.inner = Some(inner);
    }
}

/// Gives every tag the same `offset`, for tags that do not stand in the post itself.
pub(super) fn move_to(pieces: &mut [Piece<'_>], offset: usize) {
    for piece in pieces {
        if let Piece::Tag(tag) = piece {
            tag.offset = offset;
            move_to(tag.inner.as_deref_mut().unwrap_or_default(), offset);
        }
    }
}
