//! Uses much of Rust's standard library: collections, formatting, 128-bit numbers, time, and a file that is not there.
use std::collections::{BTreeMap, HashMap};
use std::io::Read;
use std::time::{Duration, Instant};

fn main() {
    for argument in std::env::args().skip(1) {
        match argument.parse::<f64>() {
            Ok(x) => println!("{x:e} {} {:?} {}", x.exp(), (x as f32).sqrt(), x as i64),
            Err(error) => println!("{argument:?}: {error}"),
        }
    }

    let mut text = String::new();
    std::io::stdin().read_to_string(&mut text).unwrap();
    let mut counts = HashMap::new();
    for word in text.split_whitespace() {
        *counts.entry(word.to_uppercase()).or_insert(0u32) += 1;
    }
    println!("{:#?}", counts.into_iter().collect::<BTreeMap<_, _>>());
    println!("{}", (1..=34u128).product::<u128>() / text.len() as u128);

    let before = Instant::now();
    std::thread::sleep(Duration::from_millis(20));
    println!("slept: {}", before.elapsed().as_millis() >= 19);
    eprintln!("opened: {}", std::fs::File::open("missing.txt").is_ok());
    std::process::exit(std::env::args().count() as i32);
}
