"""`vaxmart init`: a first study.yml, proposed from the files that are present."""
