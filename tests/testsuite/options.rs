//! What a program can ask of the library's operations.

use std::sync::{Arc, Mutex};

use atomgen::{Error, InitOptions, Options};

use crate::harness::{Blog, URL, files_in, has};

#[test]
fn a_closure_hears_of_progress() -> Result<(), Error> {
    let blog = Blog::new("");
    blog.post("a", "", "One.").post("b", "", "Two.");
    let calls = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&calls);
    let mut options = Options::new(&blog.root);
    options.on_progress(move |done, all| heard.lock().unwrap().push((done, all)));
    atomgen::build(&options)?;
    assert_eq!(calls.lock().unwrap().iter().max(), Some(&(2, 2)));
    Ok(())
}

#[test]
fn a_closure_answers_what_the_site_does_not_say() -> Result<(), Error> {
    let blog = Blog::empty();
    let name = String::from("A. Writer");
    let mut options = InitOptions::default();
    options.url = Some(URL.into());
    options.title = Some("Notes".into());
    options.on_question(move |_| Some(name.clone()));
    atomgen::init(&blog.root, &options)?;
    has(&blog.read("atomgen.toml"), &["\"A. Writer\"", "\"Notes\""]);
    Ok(())
}

#[test]
fn with_check_neither_preview_nor_new_post_writes() -> Result<(), Error> {
    let blog = Blog::new("");
    blog.post("a", "", "One.");
    let before = files_in(&blog.root);
    let mut options = Options::new(&blog.root);
    options.check = true;
    let preview = atomgen::preview(&options)?;
    let draft = atomgen::new_post(&options, "Next")?;
    assert_eq!(preview.entries, 1);
    assert_eq!(files_in(&blog.root), before);

    options.check = false;
    assert!(atomgen::preview(&options)?.page.is_file());
    assert_eq!(atomgen::new_post(&options, "Next")?.file, draft.file);
    assert!(blog.root.join(draft.file).is_file());
    Ok(())
}
