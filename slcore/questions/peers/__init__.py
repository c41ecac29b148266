"""When did a stock start or stop moving with a group?"""
