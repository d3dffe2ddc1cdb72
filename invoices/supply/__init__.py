"""Who used how much, where and when: master data, meter data and their imports."""
