//! MiniJinja: a site's own Tera and Nunjucks templates, and the bounds that it lacks by itself.

pub(super) mod bounds;
mod site_template;
mod tags;

pub(crate) use site_template::SiteTemplate;
pub(super) use site_template::escaped;
