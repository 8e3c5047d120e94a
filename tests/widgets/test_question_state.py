"""What a question tells the browser, before a guess and after it."""

from subsetlab.widgets import Controls, ask


def test_a_question_keeps_its_answer_until_there_is_a_guess():
    controls = Controls("n")

    @ask(controls, "Even?", "Yes", "No")
    def question(n):
        return "No" if n % 2 else "Yes", f"n is {n}."

    assert question._answer == {}
    question.set_state({"_request": {"serial": 1, "values": {"guess": "No"}}})
    assert question._answer == {"guess": "No", "right": "Yes", "reason": "n is 320.", "moved": False}
    controls.set(n=7)
    assert question._answer == {"guess": "No", "right": "No", "reason": "n is 7.", "moved": True}
