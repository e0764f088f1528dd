//! An algorithm of one's own, in a study beside the built-in ones.

use std::path::Path;

use paretolab::algorithms::{About, Algorithm, Registry, Search, Settings};
use paretolab::formats::output::write_file;
use paretolab::problems::Problem;
use paretolab::reporting::Findings;
use paretolab::{Error, StudyOptions};

struct Explore;

impl Algorithm for Explore {
    const ABOUT: About = About::new("explore", "offers the neighbours of a random member", &[]);

    fn run<P: Problem>(_: &Settings, search: &mut Search<P>) {
        let start = search.random_solution();
        search.evaluate(&start);
        while search.keep_going() {
            let members = search.front().len();
            let index = search.problem_and_random().1.below(members);
            let Some(member) = search.front().nth(index).map(|member| member.1.clone()) else {
                return;
            };
            search.offer_neighbours(&member, 0);
        }
    }
}

const STUDY: &str = r#"
version = 1
instances = ["taillard:1-3"]
algorithms = ["explore", "random"]
runs = 3
budget = { evaluations = 20000 }
"#;

fn compare(folder: &Path) -> Result<Findings, Error> {
    let file = folder.join("explore.toml");
    write_file(&file, STUDY)?;
    let mut options = StudyOptions::default();
    options.registry = Registry::default().with::<Explore>();
    options.out = Some(folder.join("explore"));
    Ok(paretolab::study(file, &options)?.1)
}

fn main() -> Result<(), Error> {
    print!("{}", compare(Path::new("reports"))?.ranking.text());
    Ok(())
}

#[test]
fn it_beats_random_orders() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(compare(folder.path()).unwrap().ranking.rows[0][1].text, "explore");
}
