#!/usr/bin/env python
from netzportal.cli import main

if __name__ == "__main__":
    main()
