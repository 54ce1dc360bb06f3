use std::{fs, os::unix::fs::PermissionsExt, path::Path};

use nix::{
    fcntl::{Flock, FlockArg},
    sys::signal::Signal,
};

use crate::env::{TestEnv, eventually, traced};

/// Files that start with `#!` are made executable.
fn with_pages(pages: &[(&str, &str)]) -> TestEnv {
    let env = TestEnv::new();
    fs::create_dir(env.path("pages")).unwrap();
    for (name, text) in pages {
        // Through another program, since a file that this process has open cannot be run.
        env.write("draft", text);
        let path = env.path("pages").join(name);
        assert!(env.program("cp").arg("draft").arg(&path).status().unwrap().success());
        if text.starts_with("#!") {
            fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
        }
    }
    env
}

#[test]
fn the_words_are_one_command_that_knows_its_region_and_the_config() {
    let env = TestEnv::with_config("[display]\nsize = '16x4'");
    let mut watch = env.start(
        "watch --row 2-3 --col 3 echo -n $COLUMNS $LINES -5 ; cat ; echo ; lcd show | wc -L",
    );
    env.await_row(3, "  16");
    assert_eq!(env.rows()[1], "  14 2 -5");
    assert!(!watch.has_ended());
}

#[test]
fn files_are_pages_in_name_order_and_names_and_output_are_only_text() {
    let env = with_pages(&[
        ("2 it's; \"$(touch x)\"", "#!/bin/sh\nprintf '%s\\1\\n' '$(b)'"),
        ("1", "a\n"),
        ("3", "c"),
        (".hidden", "no"),
        ("3~", "no"),
        ("3.dpkg-old", "no"),
    ]);
    let mut watch = env.start("watch --dir pages --keys --page 1h --count 1");
    for page in ["a", "$(b)", "c"] {
        env.await_row(1, page);
        watch.send("next\n");
    }
    watch.finish();
    assert!(!env.path("x").exists());
}

#[test]
fn the_directory_is_read_again_each_round() {
    let env = with_pages(&[("a", "old")]);
    let _watch = env.start("watch --dir pages --page 10ms");
    env.await_row(1, "old");
    env.write("pages/b", "new");
    fs::remove_file(env.path("pages/a")).unwrap();
    env.await_row(1, "new");
    env.refuses("watch --dir missing", "cannot read missing");
    env.refuses("watch --light 1s date", "--keys");
}

#[test]
fn a_failure_is_shown_and_told_once_with_its_own_words() {
    let env = with_pages(&[("temp", "#!/bin/sh\necho run >>runs\necho 'no sensor' >&2\nexit 3")]);
    let mut watch = env.start("watch --dir pages -n 5ms");
    env.await_row(2, "failed");
    eventually("more runs", || fs::read(env.path("runs")).unwrap().len() > 12);
    watch.signal(Signal::SIGTERM);
    assert_eq!(watch.output().stderr, b"lcd: temp failed: no sensor (exit status 3)\n");
}

#[test]
fn a_source_that_hangs_or_floods_is_killed_in_time() {
    for command in ["sleep 600", "yes"] {
        let env = TestEnv::new();
        let mut watch = env.start(&format!("watch --stale 50ms {command}"));
        env.await_row(2, "failed");
        watch.signal(Signal::SIGTERM);
        assert!(
            String::from_utf8(watch.output().stderr).unwrap().contains("longer than --stale 50ms")
        );
    }
}

#[test]
fn nothing_that_a_source_started_outlives_the_watch() {
    let script = "#!/bin/sh\nsetsid sleep 600 &\necho $! >ids\nsleep 600 &\necho $! $$ >>ids\nwait";
    let env = with_pages(&[("a", script)]);
    let mut watch = env.start("watch --dir pages");
    let ids = || fs::read_to_string(env.path("ids")).unwrap_or_default();
    eventually("the children", || ids().lines().count() == 2);
    watch.signal(Signal::SIGTERM);
    watch.output();
    for id in ids().split_whitespace() {
        assert!(!Path::new("/proc").join(id).exists(), "{id}");
    }
}

#[test]
fn a_still_page_sends_nothing_after_its_first_frame() {
    let env = with_pages(&[("a", "still")]);
    let output = env.output("-vv watch --dir pages -n 1ms --page 5ms --count 5", "");
    // A very slow machine may add whole repaints.
    assert_eq!(traced(&output, "data").len() % 80, 0);
    assert_eq!(env.rows()[0], "still");
}

#[test]
fn a_lock_time_out_is_told_once_and_the_watch_heals() {
    let env = with_pages(&[("a", "before")]);
    let mut watch = env.start("watch --timeout 500ms --dir pages -n 10ms");
    env.await_row(1, "before");
    let record = fs::File::open(crate::record::record_path(&env)).unwrap();
    let lock = Flock::lock(record, FlockArg::LockExclusive).unwrap();
    env.write("pages/a", "after");
    let mut told =
        std::io::BufRead::lines(std::io::BufReader::new(watch.child().stderr.take().unwrap()));
    assert!(told.next().unwrap().unwrap().contains("timed out after 500ms"));
    drop(lock);
    assert_eq!(told.next().unwrap().unwrap(), "lcd: the panel works again");
    env.await_row(1, "after");
}

#[test]
fn rows_from_stdout_print_back_as_the_same_dots_on_every_rom() {
    for rom in ["a00", "a02", "st0b", "cyrillic", "hebrew"] {
        let env = TestEnv::with_config(format!("[display]\nrom = '{rom}'"));
        for command in [
            "print --big 25:8.9",
            "print --big -3%°",
            "print --big --row 1-2 --align right 26:8.7",
            "print --row 1 --align center '\u{5D0}\u{5D1} (12) é'",
            "bar --label é 1",
            "bar 32",
            "bar 33",
            "bar --row 1-2 34",
        ] {
            env.run("clear");
            let text = env.run(&format!("{command} --stdout")).0;
            assert_eq!(env.rows(), [""; 4]);
            env.run(command);
            let direct = env.run("show --format dots").0;
            env.pipe("print", &text);
            assert!(env.run("show --format dots").0 == direct, "{command} on {rom}:\n{text}");
        }
    }
    let env = TestEnv::new();
    assert_eq!(env.pipe("print --stdout --row 2 --width 4 --align right", "a\nb\n").0, "   b\n");
    env.refuses(r"print --stdout -e \3", "by number");
}
