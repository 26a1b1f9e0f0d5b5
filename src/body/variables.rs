//! What the user's own templates know of a post and its site.

use minijinja::{Value, context};

use crate::atom::Person;
use crate::posts::Post;
use crate::site::settings::SiteInfo;

pub(super) fn of(post: &Post, site: &SiteInfo) -> Value {
    context! {
        title => post.title.as_str(),
        url => post.link.as_ref().map_or("", |link| link.as_str()),
        date => post.published.day(),
        authors => post.authors(site).iter().map(person).collect::<Value>(),
        tags => post.terms().map(Value::from).collect::<Value>(),
        site => context! { title => site.title.plain().into_owned(), url => site.url.as_str() },
    }
}

fn person(person: &Person) -> Value {
    context! {
        name => person.name.as_str(),
        email => person.email.as_ref().map_or("", |email| email.as_str()),
        uri => person.uri.as_ref().map_or("", |uri| uri.as_str()),
    }
}
