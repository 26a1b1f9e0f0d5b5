//! One binary for all targets, since linking it takes longer than a short run. `run` chooses one.

#![no_main]

mod built_page;

use std::sync::LazyLock;

use atomgen::fuzzing;

static TARGET: LazyLock<fn(&[u8])> =
    LazyLock::new(|| match std::env::var("FUZZ_TARGET").as_deref() {
        Ok("front_matter") => fuzzing::front_matter,
        Ok("scripts") => fuzzing::scripts,
        Ok("dates") => |bytes| fuzzing::dates(&String::from_utf8_lossy(bytes)),
        Ok("template_tags") => fuzzing::template_tags,
        Ok("site_templates") => fuzzing::site_templates,
        Ok("protected_parts") => |bytes| fuzzing::protected_parts(&String::from_utf8_lossy(bytes)),
        Ok("lock") => fuzzing::lock,
        Ok("validator") => fuzzing::validator,
        Ok("old_feed") => fuzzing::old_feed,
        Ok("post") => fuzzing::post,
        Ok("built_page") => built_page::run,
        _ => panic!("FUZZ_TARGET names no target"),
    });

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
