"""The one assignment that counts: its versions, edits by hand, locks and declined papers."""
