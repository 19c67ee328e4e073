"""Finding the terms of art in a text."""

import pytest

from omp.base.glossary import GLOSSARY, TOPICS, first_mentions


def found(text, **options):
    return [(mention.term.name, text[mention.start : mention.end]) for mention in first_mentions(text, **options)]


def test_each_term_is_found_once_in_the_texts_order():
    assert found("Candidates set TACs from β. A TAC is no TAB.") == [
        ("candidate", "Candidates"),
        ("TAC", "TACs"),
        ("β", "β"),
        ("TAB", "TAB"),
    ]


def test_the_longest_spelling_wins():
    assert found("West sardine risk, yearly under OMP-14") == [
        ("west sardine risk, yearly", "West sardine risk, yearly"),
        ("OMP-14", "OMP-14"),
    ]


@pytest.mark.parametrize("text", ["the next tab", "a fancy asterisk", "risk.measure", "equation OMP.17", "TACTIC"])
def test_parts_of_words_keys_and_other_cases_are_not_mentions(text):
    assert found(text) == []


def test_terms_that_are_explained_already_are_skipped():
    assert found("The TAC and the TAB", skip=["TAC"]) == [("TAB", "TAB")]


def test_every_spelling_leads_to_its_own_term():
    assert len(GLOSSARY) == sum(len(terms) for terms in TOPICS.values())
    for term in GLOSSARY.values():
        for spelling in term.spellings:
            assert found(f"({spelling}).") == [(term.name, spelling)]


def test_an_explanation_spells_an_abbreviation_out_first():
    assert GLOSSARY["TAC"].explanation.startswith("Total allowable catch. The most")
