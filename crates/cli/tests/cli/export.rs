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
