//! LP files keep within what solvers can read and solve.

use crate::Place;

#[test]
fn a_model_too_fine_for_the_usual_tolerance_is_warned_of() {
    let place = Place::new();
    let warning = |[long, short, due]: [u32; 3]| {
        let rows = format!(
            "A,1,X,{long},{due}\nA,2,Y,{short},{due}\nB,1,Y,{short},{due}\nB,2,X,{short},{due}"
        );
        place.write("shop.csv", format!("job,operation,machine,time,due\n{rows}\n"));
        let output = place.output("export shop.csv --objectives total-tardiness --out shop.lp");
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{message}");
        assert_eq!(place.read("shop.lp").contains("Warning"), message.contains("tolerance"));
        message
    };
    assert!(warning([864_000, 7, 10]).contains("integrality tolerance to 1e-7"));
    assert!(!warning([86_400, 7, 10]).contains("tolerance"));
    // Seconds that are all whole minutes are as safe as minutes.
    assert!(!warning([864_000, 420, 600]).contains("tolerance"));
}

#[test]
fn no_line_of_a_model_is_too_long_for_cplex() {
    let place = Place::new();
    place.write("shop.csv", format!("job,a,b\n{},1,2\ny,2,1\n", "𠮷".repeat(200)));
    place.run("export shop.csv --objectives makespan --limit total-flow-time=1e300 --out shop.lp");
    let model = place.read("shop.lp");
    assert!(model.lines().all(|line| line.len() <= 255) && model.contains("<= 1e300"));
    let comments = model.lines().filter(|line| line.starts_with('\\'));
    assert_eq!(comments.map(|line| line.matches('𠮷').count()).sum::<usize>(), 200);
}
