//! Turns a site's dialect of Markdown into CommonMark. Entry point: [`rewrite`].
//!
//! Each step looks for its trigger first, so a post that needs none is only searched.

mod attributes;
mod containers;
mod formulas;
mod html_blocks;
mod html_tags;
mod indentation;
pub(super) mod lines;
mod links;
mod marks;
mod mdx_elements;
mod rule;
mod tables;

use std::borrow::Cow;

use super::held::Holder;
use crate::site::conventions::Dialect;
use crate::site::conventions::dialect::HtmlBlocks;
pub(super) use html_tags::tags_in;
use rule::Rule;

pub(super) fn rewrite<'t>(dialect: &Dialect, text: &'t str, holder: &mut Holder) -> Cow<'t, str> {
    let mut text = Cow::from(text);
    // The steps that find blocks come first, since they decide what is code and what is HTML.
    if let Some(rewritten) = containers::admonitions(&text, dialect.folds_and_tabs, holder) {
        text = rewritten.into();
    }
    let with_elements = match dialect.html_blocks {
        HtmlBlocks::TagsOnly => mdx_elements::separate(&text, holder),
        HtmlBlocks::ToBlankLine if !dialect.attribute_lists => None,
        ending => html_blocks::hold(&text, ending, holder),
    };
    if let Some(rewritten) = with_elements {
        text = rewritten.into();
    }
    if dialect.ignores_indentation
        && let Some(rewritten) = indentation::remove(&text)
    {
        text = rewritten.into();
    }
    for (applies, trigger, rule) in rules(dialect) {
        if applies && let Some(rewritten) = rule::apply(&text, trigger, rule, holder) {
            text = rewritten.into();
        }
    }
    text
}

/// Whether each rule applies, and the text at which it is tried. Formulas come before the rules
/// that would take a part of one for their own syntax.
fn rules(dialect: &Dialect) -> [(bool, &'static str, Rule); 20] {
    let double_dollars: Rule = match (dialect.math, dialect.inline_double_dollars) {
        (true, true) => formulas::kramdown_dollars,
        (true, false) => formulas::display_dollars,
        (false, _) => formulas::verbatim_dollars,
    };
    let has_double_dollars = dialect.math || dialect.inline_double_dollars;
    [
        (has_double_dollars, "$$", double_dollars),
        (dialect.math, "\\(", formulas::parentheses),
        (dialect.math, "\\[", formulas::brackets),
        (dialect.math, "$", formulas::dollar_before_code),
        (true, ":::", containers::colon_fence),
        (true, "[[", links::wiki_link),
        (dialect.attribute_lists, "{:", attributes::kramdown_list),
        (dialect.block_attributes, "\n{", attributes::below_block),
        (dialect.span_attributes, "{", attributes::after_span),
        (
            dialect.spaces_in_addresses,
            "](",
            links::address_with_spaces,
        ),
        (dialect.abbreviations, "*[", marks::abbreviation),
        (dialect.guillemets, "<<", marks::guillemets),
        (dialect.toc_marker, "[TOC]", marks::table_of_contents),
        (dialect.tight_headings, "#", marks::tight_heading),
        (dialect.definition_lists, "\n:", marks::leading_colon),
        (dialect.loose_emphasis, "*", marks::emphasis_end),
        (dialect.loose_emphasis, "*", marks::emphasis_start),
        (dialect.loose_emphasis, "~~", marks::emphasis_end),
        (dialect.loose_tables, "-+-", tables::rule_with_pluses),
        (dialect.loose_tables, "|", tables::without_head),
    ]
}
