//! Tables. Alignment is an attribute, since readers drop styles.

use pulldown_cmark::Alignment;

const HEAD_START: &str = "<thead>\n<tr>";

#[derive(Default)]
pub(super) struct Table {
    columns: Vec<Alignment>,
    column: usize,
    is_in_head: bool,
}

impl Table {
    pub(super) fn start(&mut self, columns: Vec<Alignment>) -> &'static str {
        self.columns = columns;
        "<table>\n"
    }

    pub(super) fn start_head(&mut self) -> &'static str {
        (self.column, self.is_in_head) = (0, true);
        HEAD_START
    }

    pub(super) fn start_row(&mut self) -> &'static str {
        (self.column, self.is_in_head) = (0, false);
        "<tr>"
    }

    pub(super) fn start_cell(&self, html: &mut String) {
        html.push_str(if self.is_in_head { "<th" } else { "<td" });
        html.push_str(match self.columns.get(self.column) {
            Some(Alignment::Left) => " align=\"left\">",
            Some(Alignment::Center) => " align=\"center\">",
            Some(Alignment::Right) => " align=\"right\">",
            Some(Alignment::None) | None => ">",
        });
    }

    pub(super) fn end_cell(&mut self) -> &'static str {
        self.column += 1;
        if self.is_in_head { "</th>" } else { "</td>" }
    }
}

/// What leads from the head to the body. With `drops_empty`, a head without text is taken back.
pub(super) fn end_head(html: &mut String, drops_empty: bool) -> &'static str {
    let above = html.trim_end_matches("<th></th>").strip_suffix(HEAD_START);
    match above {
        Some(above) if drops_empty => {
            html.truncate(above.len());
            "<tbody>\n"
        }
        _ => "</tr>\n</thead>\n<tbody>\n",
    }
}
