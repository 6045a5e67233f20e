<?php
// An example. Replace this file with your own metadata: PHP, XML or JSON.

$metadata['https://idp.example.org/idp'] = [
    'name' => ['en' => 'Example University'],
    'SingleSignOnService' => 'https://idp.example.org/sso',
];
