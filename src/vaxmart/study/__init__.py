"""The settings in study.yml, validated."""
