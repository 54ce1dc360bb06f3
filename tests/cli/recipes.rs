//! Runs the manual's recipes against Debian's own programs. Each server listens only on a Unix socket
//! in the test's directory, or on the loopback address.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    process::Command,
    thread,
};

use crate::env::{Running, TestEnv, eventually, shipped};

const PANEL: &str = "[display]\nsize = '16x2'\n";

fn shell(env: &TestEnv, script: &str) -> Command {
    let mut command = env.program("sh");
    command.env("MPD_HOST", env.path("socket")).env("XDG_CONFIG_HOME", env.path(""));
    command.args(["-c", script]);
    command
}

fn run(env: &TestEnv, script: &str) -> String {
    Running::of(&mut shell(env, script)).finish().0
}

/// Returns the script in docs/display.md that has `words` in it.
fn recipe(words: &str) -> String {
    let manual = fs::read_to_string(shipped("docs/display.md")).unwrap();
    let mut scripts = manual.split("```").filter_map(|part| part.strip_prefix("sh\n"));
    scripts.find(|script| script.contains(words)).unwrap().into()
}

/// Returns a WAV file with ten minutes of silence.
fn silence() -> Vec<u8> {
    let length: u32 = 600 * 8000;
    let format = [16, 0x0001_0001, 8000, 8000, 0x0008_0001].map(u32::to_le_bytes).concat();
    let (whole, data) = ((length + 36).to_le_bytes(), length.to_le_bytes());
    [b"RIFF", &whole[..], b"WAVEfmt ", &format, b"data", &data, &vec![128; length as usize]]
        .concat()
}

fn start_mpd(env: &TestEnv) -> Running {
    let home = env.path("").display().to_string();
    fs::create_dir(env.path("music")).unwrap();
    env.write("music/A title that is too long.wav", silence());
    let config = format!(
        "music_directory \"{home}music\"\ndb_file \"{home}db\"\nbind_to_address \"{home}socket\"\n\
         zeroconf_enabled \"no\"\n\
         audio_output {{\ntype \"null\"\nname \"none\"\nmixer_type \"software\"\n}}\n"
    );
    env.write("mpd.conf", config);
    let mpd = Running::of(&mut shell(env, "exec mpd --no-daemon --stderr mpd.conf 2>log"));
    eventually("MPD", || shell(env, "mpc").output().unwrap().status.success());
    run(env, "mpc update --wait && mpc add / && mpc volume 50");
    mpd
}

#[test]
#[ignore = "it needs Debian's packages mpd and mpc; .ci/run installs those and runs it"]
fn the_player_follows_mpd() {
    let env = TestEnv::with_config(PANEL);
    let mpd = start_mpd(&env);
    let player = Running::of(&mut shell(&env, &format!("exec '{}'", shipped("examples/music.sh"))));
    env.await_row(1, "■ Stopped");
    run(&env, "mpc play");
    eventually("the title's end", || {
        let row = &env.rows()[0];
        row.starts_with("▶ ") && row.contains("long.wav") && row.contains(" 0:")
    });
    run(&env, "mpc pause && mpc seek 5:00");
    eventually("the pause", || env.rows()[0].starts_with("⏸ ") && env.rows()[0].ends_with(" 5:00"));
    env.await_row(2, "████████");
    // The volume keeps changing, so that the test cannot miss a notice that is soon over.
    let mut volumes = (51..=99).cycle();
    eventually("the volume", || {
        run(&env, &format!("mpc volume {}", volumes.next().unwrap()));
        let row = &env.rows()[1];
        row.starts_with("Vol ████") && row.ends_with('%')
    });
    env.await_row(2, "████████");

    mpd.terminate();
    eventually("the mark", || env.rows() == ["--", ""]);
    // This returns only once every process of the player has closed its stderr.
    player.terminate();
}

#[test]
#[ignore = "it needs Debian's packages mpd and mpc; .ci/run installs those and runs it"]
fn the_players_knob_sets_the_volume() {
    for (knobs, turns) in [
        ("dial = [5, 6]", "turn=dial:5,turn=dial:-2"),
        ("Volume = [5, 6]\ntuner = [12, 13]", "turn=tuner:-9,turn=volume:5,turn=volume:-2"),
    ] {
        let env = TestEnv::with_config(format!("{PANEL}[knobs]\n{knobs}"));
        let _mpd = start_mpd(&env);
        let mut player = shell(&env, &format!("exec '{}'", shipped("examples/music.sh")));
        let player = Running::of(player.env("LCD_SIM", turns));
        eventually("the volume", || run(&env, "mpc volume").ends_with(" 56%\n"));
        player.terminate();
    }
}

#[test]
fn the_player_shows_no_volume_without_a_mixer() {
    // This mpc gives one volume for each screen, and this lcd notes the notices.
    let stand_ins = r#"
        mpc() {
          [[ $1 == status ]] || return 0
          echo >>runs
          case $(wc -l <runs) in 1) v=50 ;; 2) v=-1 ;; 3) v=60 ;; *) v=70 ;; esac
          echo "playing 0:01 1% $v%"
        }
        lcd() { if [[ $2 == --for ]]; then echo "${*: -1}" >>notices; else command lcd "$@"; fi; }
        sleep() { command sleep 0.05; }
    "#;
    let env = TestEnv::with_config(PANEL);
    let script = format!("{stand_ins}\n. '{}'", shipped("examples/music.sh"));
    let _player = Running::of(env.program("bash").args(["-c", &script]));
    let notices = || fs::read_to_string(env.path("notices")).unwrap_or_default();
    eventually("the last volume", || notices().contains("70%"));
    assert_eq!(notices(), "70%\n");
}

#[test]
#[ignore = "it needs Debian's mosquitto and mosquitto-clients; .ci/run installs those and runs it"]
fn the_home_panel_follows_its_broker() {
    let env = TestEnv::with_config(PANEL);
    let socket = env.path("socket").display().to_string();
    env.write(
        "broker.conf",
        format!("listener 0 {socket}\nallow_anonymous true\nuser root\npersistence true\n"),
    );
    for client in ["mosquitto_sub", "mosquitto_pub"] {
        env.write(client, format!("--unix {socket}\n"));
    }
    let recipe = recipe("home/").replace("--stale 10m", "--stale 3s").replace("sleep 5", "sleep 1");
    let start_broker =
        || Running::of(&mut shell(&env, "exec /usr/sbin/mosquitto -c broker.conf 2>log"));
    let publish = |words: &str| shell(&env, &format!("mosquitto_pub -t home/{words}")).output();
    let broker = start_broker();
    eventually("the broker", || publish("inside -r -m 99").unwrap().status.success());
    broker.terminate();

    let _panel = Running::of(&mut shell(&env, &format!("exec 2>errors\n{recipe}")));
    let errors = || fs::read_to_string(env.path("errors")).unwrap_or_default();
    eventually("every client to miss the broker", || errors().lines().count() >= 3);
    let _broker = start_broker();
    let send_until = |words: &str, row: usize, text: &str| {
        eventually(text, || {
            publish(words).unwrap().status.success() && env.rows()[row - 1] == text
        });
    };
    send_until("outside -m -3", 2, "Outside     -3°C");
    eventually("both marks", || {
        let rows = env.rows();
        assert!(!rows[0].contains("99"), "a retained reading may be of any age");
        rows == ["--", "--"]
    });
    env.write("payload", "21.5\r\n");
    env.write("alarm", "SMOKE\n");
    send_until("inside -f payload", 1, "Inside    21.5°C");
    send_until("alarm -f alarm", 1, "SMOKE");
    send_until("outside -m 4", 1, "SMOKE");
    eventually("the alarm to go", || {
        let is_sent = publish("alarm -m off").is_ok() && publish("outside -m 4").is_ok();
        is_sent && env.rows()[1] == "Outside      4°C"
    });
}

#[test]
fn the_cron_script_returns_at_once_and_takes_a_failed_sensor_for_no_reading() {
    let env = TestEnv::with_config(PANEL);
    let run_with = |sensor: &str, stale: &str| {
        env.write("sensor", format!("#!/bin/sh\n{sensor}\n"));
        let script = recipe("/proc/loadavg")
            .replace("-k 1 10", if sensor.contains("sleep") { "-k 0.1 0.1" } else { "60" });
        let script = script.replace("3m", stale).replace(" sensor", " sh sensor");
        assert!(shell(&env, &script).output().unwrap().status.success());
    };
    run_with("echo 21.5", "1h");
    for sensor in ["echo error; exit 1", "true", "trap '' TERM; echo 2; sleep 600"] {
        run_with(sensor, "1h");
        assert!(env.rows()[0].starts_with("Load  "));
        assert_eq!(env.rows()[1], "Temp        21.5", "{sensor}");
    }
    run_with("false", "100ms");
    eventually("both marks", || env.rows() == ["--", "--"]);
    eventually("every background to end", || env.processes().is_empty());

    let manual = fs::read_to_string(shipped("docs/display.md")).unwrap();
    for (hour, state) in [("22", "off"), ("7", "on")] {
        let job =
            manual.lines().find_map(|line| line.strip_prefix(&format!("0 {hour} * * * root ")));
        run(&env, job.unwrap());
        assert_eq!(env.record()["backlight"], state);
    }
}

#[test]
fn each_alarm_stays_until_its_own_cause_is_gone() {
    let env = TestEnv::with_config(PANEL);
    run(&env, "mkdir lcd.d; lcd backlight off");
    run(&env, &recipe("all_clear").replace("/etc/", ""));
    assert_eq!(env.record()["backlight"], "on");
    assert_eq!(env.run("watch --dir lcd.d --count 1 --page 1ms").glass()[0], "Water in cellar");
    assert_eq!(fs::read_dir(env.path("lcd.d")).unwrap().count(), 1);

    run(&env, "lcd init; for row in 1 2; do lcd print --row $row --for 1d --detach $row; done");
    env.run("clear --notices --row 2");
    assert_eq!(env.rows(), ["1", ""]);
}

/// Serves `content` to every request, and returns its address.
fn serve(content: Vec<u8>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/disk.img", listener.local_addr().unwrap());
    thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            BufReader::new(&client).lines().find(|line| line.as_ref().unwrap().is_empty());
            write!(client, "HTTP/1.0 200 OK\r\nContent-Length: {}\r\n\r\n", content.len()).unwrap();
            client.write_all(&content).unwrap();
        }
    });
    url
}

#[test]
#[ignore = "it needs Debian's rsync, curl, wget and pv; .ci/run installs those and runs it"]
fn each_job_shows_its_progress_and_finishes_without_a_panel() {
    let content: Vec<u8> = (0..8_000_000_u32).map(|index| (index % 251) as u8).collect();
    let url = serve(content.clone());
    let recipe = recipe("rsync");
    let (function, jobs) = recipe.split_once('\n').unwrap();
    let copies = ["backup/disk.img", "first.img", "second.img", "copy.img", "card.img"];
    assert_eq!(jobs.lines().count(), copies.len());
    for (job, copy) in jobs.lines().zip(copies) {
        for panel in ["on", "outage=missing:0s:1h"] {
            let env = TestEnv::with_config(PANEL);
            fs::create_dir(env.path("photos")).unwrap();
            env.write("photos/disk.img", &content);
            env.write("disk.img", &content);
            let mut bash = env.program("bash");
            bash.args(["-euo", "pipefail", "-c", &format!("{function}\n{job}")]);
            let output = bash.env("url", &url).env("LCD_SIM", panel).output().unwrap();
            let messages = String::from_utf8(output.stderr).unwrap();
            assert!(output.status.success(), "{job}: {messages}");
            assert!(fs::read(env.path(copy)).unwrap() == content, "{job}");
            let expected = if panel == "on" {
                ("████████████100%", 0)
            } else {
                ("", 1)
            };
            assert_eq!((env.rows()[1].as_str(), messages.lines().count()), expected, "{job}");
        }
    }
}
