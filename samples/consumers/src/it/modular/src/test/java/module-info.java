module example {
    requires dev.interloop;
    requires org.junit.jupiter.api;

    opens example to
            org.junit.platform.commons;
}
